//! Checks that work ran to its end.
//!
//! A driver can kill a pass, or cut a loop short, and report nothing. So each workgroup that
//! finishes counts itself in a [`Ledger`] on the device (`shaders/engine/attest.wgsl`), and every
//! readback carries an [`Audit`] that compares that count with the workgroups that were dispatched.
//!
//! The host knows what it has submitted itself. It does not know whether a user's encoder has been
//! submitted yet, so a pass that is recorded there follows a tiny pass of its own, which announces
//! it to the ledger.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::late::Late;
use super::launch::{Dispatch, Launch, record};
use super::pipelines::{Pipeline, READ_WRITE, Slot};
use super::readback::Extent;
use crate::error::{Error, Result};

/// The size of `MsLedger`, and of the part of a state buffer's header that `watch.wgsl` writes.
const ENTRY_BYTES: u64 = 16;

/// The most ledgers that a device keeps for sets and kernels that were dropped before any read.
const MAX_ORPHANS: usize = 1024;

/// Turns the four words in which kernels note faults in their inputs into an error, if they hold one.
pub(crate) type Explain = fn(&[u32]) -> Option<Error>;

/// The account of one set's fills, or of the kernels that use one set of bindings.
#[derive(Debug)]
pub(super) struct Ledger {
    /// What did the work, for messages.
    worker: String,
    buffer: wgpu::Buffer,
    /// The state buffer whose header `ms_store` marks when it finds that a loop was cut.
    watched: Weak<wgpu::Buffer>,
    /// For work that has no state buffer: where it notes faults in its inputs, and what they mean.
    faults: OnceLock<(Arc<wgpu::Buffer>, Explain)>,
    /// Workgroups that we submitted, modulo 2^32.
    submitted: AtomicU32,
    /// Workgroups that were recorded into users' encoders, modulo 2^32.
    recorded: AtomicU32,
    /// How many had finished at the last audit that passed.
    audited: AtomicU32,
    /// Set once the owner of the work has had an error for it. Other reads are then left alone.
    closed: AtomicBool,
    /// The faults that a browser finds in the work after it was submitted.
    late: Arc<Late>,
    tally: Pipeline,
    /// The latest announcement, which a loop of equal fills can use again.
    announcement: Mutex<Option<(u32, Dispatch)>>,
}

/// Takes a lock even if a thread panicked with it, since ours guard nothing that can be left torn.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ledger {
    /// A ledger that [`Gpu::read_buffer`] does not audit.
    pub fn private(gpu: &Gpu, worker: String, watched: Weak<wgpu::Buffer>) -> Result<Self> {
        Ok(Self {
            worker,
            buffer: gpu.buffer("manystreams ledger", ENTRY_BYTES, Usage::STORAGE | Usage::COPY_SRC),
            watched,
            faults: OnceLock::new(),
            submitted: AtomicU32::default(),
            recorded: AtomicU32::default(),
            audited: AtomicU32::default(),
            closed: AtomicBool::default(),
            late: Arc::default(),
            tally: gpu.tally_pipeline()?,
            announcement: Mutex::default(),
        })
    }

    /// A ledger that every [`Gpu::read_buffer`] audits, since any buffer may depend on its work.
    pub fn open(gpu: &Gpu, worker: String, watched: Weak<wgpu::Buffer>) -> Result<Arc<Self>> {
        let ledger =
            Arc::new(Self { late: gpu.late.clone(), ..Self::private(gpu, worker, watched)? });
        gpu.ledgers.enter(ledger.clone());
        Ok(ledger)
    }

    pub fn slot(&self, binding: u32) -> Slot {
        Slot::whole(binding, READ_WRITE, &self.buffer)
    }

    /// The buffer in which its kernels note faults in their inputs. Audits read it from now on.
    pub fn faults(&self, gpu: &Gpu, explain: Explain) -> &wgpu::Buffer {
        let new =
            || gpu.buffer("manystreams faults", ENTRY_BYTES, Usage::STORAGE | Usage::COPY_SRC);
        &self.faults.get_or_init(|| (Arc::new(new()), explain)).0
    }

    /// Notes workgroups that have just been submitted.
    pub fn submitted(&self, workgroups: u32) {
        self.submitted.fetch_add(workgroups, SeqCst);
    }

    /// Notes workgroups that are about to be recorded into a user's encoder.
    pub fn announce(&self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, workgroups: u32) {
        let mut latest = lock(&self.announcement);
        let kept = latest.take().filter(|(amount, _)| *amount == workgroups);
        let new = || (workgroups, gpu.tally(&self.tally, &self.buffer, workgroups));
        let (_, dispatch) = latest.insert(kept.unwrap_or_else(new));
        record(encoder, std::slice::from_ref(dispatch), &mut Launch::default());
        self.recorded.fetch_add(workgroups, SeqCst);
    }

    /// Stops other reads from failing for this ledger's work, since its owner has been told.
    pub fn close(&self) {
        self.closed.store(true, SeqCst);
    }

    /// Whether there may be work that no audit has seen.
    fn is_pending(&self) -> bool {
        let dispatched = self.submitted.load(SeqCst).wrapping_add(self.recorded.load(SeqCst));
        dispatched != self.audited.load(SeqCst)
            || self.watched.strong_count() > 0
            || !self.late.is_clear()
    }
}

/// Whether only the device's list holds this ledger, since its streams or kernels were dropped.
fn is_orphan(ledger: &Arc<Ledger>) -> bool {
    Arc::strong_count(ledger) == 1
}

/// The ledgers of a device.
#[derive(Default)]
pub(super) struct Ledgers(Mutex<Vec<Arc<Ledger>>>);

impl Ledgers {
    fn enter(&self, ledger: Arc<Ledger>) {
        let mut ledgers = lock(&self.0);
        // Tidying only when the list is about to grow keeps the cost of an entry constant.
        if ledgers.len() == ledgers.capacity() {
            ledgers.retain(|ledger| !is_orphan(ledger) || ledger.is_pending());
            let orphans = ledgers.iter().filter(|ledger| is_orphan(ledger)).count();
            let oldest = orphans.saturating_sub(MAX_ORPHANS);
            ledgers.extract_if(.., |ledger| is_orphan(ledger)).take(oldest).for_each(drop);
        }
        ledgers.push(ledger);
    }

    /// An audit of all the work on the device that no audit has seen.
    pub fn audit(&self) -> Audit {
        let mut ledgers = lock(&self.0);
        // After a late fault, a buffer may hold the values of a kernel that failed its proof. So
        // even if the owner has been told, reads keep failing for as long as the owner lives.
        let is_tainted = |ledger: &Arc<Ledger>| ledger.late.check().is_err() && !is_orphan(ledger);
        ledgers.retain(|ledger| !ledger.closed.load(SeqCst) || is_tainted(ledger));
        let mut audit = Audit::default();
        for ledger in ledgers.iter().filter(|ledger| ledger.is_pending()) {
            // An orphan has no owner left to tell, so this read is the one to report it.
            let orphan = is_orphan(ledger);
            audit.0.push(Claim { orphan, ..Claim::new(ledger) });
        }
        audit
    }
}

/// What the host knew of a ledger just before a readback was submitted.
struct Claim {
    ledger: Arc<Ledger>,
    watched: Option<Arc<wgpu::Buffer>>,
    submitted: u32,
    /// The workgroups in users' encoders, if those must all have been submitted by now.
    recorded: Option<u32>,
    orphan: bool,
}

impl Claim {
    fn new(ledger: &Arc<Ledger>) -> Self {
        let faults = ledger.faults.get().map(|(buffer, _)| buffer.clone());
        let (watched, submitted) =
            (ledger.watched.upgrade().or(faults), ledger.submitted.load(SeqCst));
        Self { ledger: ledger.clone(), watched, submitted, recorded: None, orphan: false }
    }

    /// Returns `error`. If the ledger is an orphan, no later read will.
    fn report(&self, error: Error) -> Error {
        if self.orphan {
            self.ledger.close();
        }
        error
    }

    /// What went wrong, given the words of `MsLedger` and then those of any watched header.
    fn fault(&self, words: &[u32]) -> Option<String> {
        let (announced, finished, worker) = (words[0], words[1], &self.ledger.worker);
        // Another thread may have submitted more since, which can only raise `finished`.
        let missing = self.submitted.wrapping_add(announced).wrapping_sub(finished).cast_signed();
        if words[2] != 0 || words.get(4).is_some_and(|&mark| mark != 0) {
            Some(format!(
                "{worker} did not run to the end: the driver cut its loops short, as llvmpipe \
                 does after 65,535 iterations of one invocation; give each dispatch less work"
            ))
        } else if missing > 0 {
            Some(format!("{worker} did not run to the end: {missing} workgroups never finished"))
        } else if self.recorded.is_some_and(|recorded| recorded != announced) {
            Some(format!(
                "{worker} was recorded and did not run; submit the encoder before reading"
            ))
        } else {
            None
        }
    }
}

/// A check of some ledgers, which travels with a readback.
#[derive(Default)]
pub(super) struct Audit(Vec<Claim>);

impl Audit {
    /// For the owner of a set: all its `fills` must have run, and those of its `kernels` that have
    /// been submitted.
    pub fn of_set(fills: &Arc<Ledger>, kernels: Option<&Arc<Ledger>>) -> Self {
        let fills = Claim { recorded: Some(fills.recorded.load(SeqCst)), ..Claim::new(fills) };
        Self([fills].into_iter().chain(kernels.map(Claim::new)).collect())
    }

    /// The most bytes that [`Self::of_set`] reads back.
    pub const SET_BYTES: u64 = 3 * ENTRY_BYTES;

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Waits for the checks of this work that a browser runs in the background.
    pub async fn settle(&self) -> Result<()> {
        for claim in &self.0 {
            claim.ledger.late.settle().await.map_err(|error| claim.report(error))?;
        }
        Ok(())
    }

    /// What must be read back.
    pub fn extents(&self) -> impl Iterator<Item = Extent<'_>> {
        let buffers = self
            .0
            .iter()
            .flat_map(|claim| [&claim.ledger.buffer].into_iter().chain(claim.watched.as_deref()));
        buffers.map(|buffer| (buffer, 0..ENTRY_BYTES))
    }

    /// Checks the words of [`Self::extents`] at the front of `words`, and returns the rest.
    pub fn check<'a>(&self, mut words: &'a [u32]) -> Result<&'a [u32]> {
        for claim in &self.0 {
            let own;
            (own, words) = words.split_at(if claim.watched.is_some() { 8 } else { 4 });
            let noted = claim.ledger.faults.get().and_then(|(_, explain)| explain(own.get(4..8)?));
            if let Some(error) = noted.or_else(|| claim.fault(own).map(Error::Device)) {
                return Err(claim.report(error));
            }
            claim.ledger.audited.store(own[1], SeqCst);
        }
        Ok(words)
    }
}
