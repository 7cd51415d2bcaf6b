//! Arrays on the GPU engine: what an [`ArrayEngine`] adds there.

mod fill;
mod inputs;
mod link;
mod rehearsal;

pub(super) use self::fill::Fill;
use super::given::family_names;
use super::task::{Method, Task};
use super::{Array, ArrayEngine, ArrayImports, Elements};
use crate::arithmetic::joined;
use crate::distributions::Pairs;
use crate::error::{Error, Result};
use crate::gpu::{Bindings, Destination, Launch, Launcher};

/// The error that the words of `MsArrayFaults` hold, if any. A family's bit there is its place among
/// the names.
fn invalid_element(faults: &[u32]) -> Option<Error> {
    let met = family_names().into_iter().enumerate().filter(|(bit, _)| faults[0] >> bit & 1 == 1);
    let names: Vec<&str> = met.map(|(_, name)| name).collect();
    let index = if faults[1] == 0 { joined(&faults[2..]) } else { (!faults[1]).into() };
    (!names.is_empty()).then(|| {
        Error::Invalid(format!(
            "element {index}: {}: its parameters, some of which lie in a GPU buffer, are out of range",
            names.join(" or ")
        ))
    })
}

/// These need a GPU. On the CPU, those that take a buffer or give bindings return [`Error::Invalid`].
impl ArrayEngine {
    fn on_gpu(&mut self) -> Result<&mut Launcher> {
        self.launcher.as_deref_mut().ok_or_else(|| {
            Error::Invalid(match &self.fallback {
                Some(cause) => format!("this engine has moved to the CPU, because {cause}"),
                None => "this engine is on the CPU; make one on a `Device::Gpu`".into(),
            })
        })
    }

    /// Fills a buffer with the elements of an array. 16-bit values are packed, two to a word. As for
    /// [`GpuStreams::fill`](crate::GpuStreams::fill), the work is submitted and not waited for, and
    /// the next read checks that it ran to its end.
    ///
    /// Parameters in GPU buffers are checked as the work runs. If one is invalid, the error comes from
    /// the next [`wait`](Self::wait), read or [`Gpu::read_buffer`](crate::Gpu::read_buffer).
    ///
    /// # Errors
    ///
    /// [`Error::Buffer`] unless `out` has exactly the size of the values, and holds no parameters;
    /// and those of [`read_into`](Self::read_into). Nothing is then written.
    pub fn fill<'a>(
        &mut self,
        array: &Array,
        out: impl Into<Destination<'a>>,
        elements: impl Elements,
    ) -> Result<()> {
        self.fill_buffer(&Task::new(array, elements.law())?, &out.into(), None)
    }

    /// Records a [`fill`](Self::fill) into your encoder. Submit that before this engine reads or
    /// waits. It logs a warning if the fill may be too long for one submission.
    ///
    /// # Errors
    ///
    /// Those of [`fill`](Self::fill). Nothing is then recorded.
    pub fn record<'a>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        array: &Array,
        out: impl Into<Destination<'a>>,
        elements: impl Elements,
    ) -> Result<()> {
        self.fill_buffer(&Task::new(array, elements.law())?, &out.into(), Some(encoder))
    }

    fn fill_buffer(
        &mut self,
        task: &Task<'_>,
        out: &Destination<'_>,
        encoder: Option<&mut wgpu::CommandEncoder>,
    ) -> Result<()> {
        let (launcher, shape) = (self.on_gpu()?, task.shape);
        let each = shape.value_type.bytes() * shape.dimensions;
        let (needed, found) = (u128::from(task.len()) * each as u128, out.check()?);
        if needed != found.into() {
            let (len, name) = (task.len(), task.method.name());
            return Err(Error::Buffer(format!(
                "{len} elements of {name} take {needed} bytes, and the buffer's range has {found}"
            )));
        } else if found == 0 {
            return Ok(());
        }
        let fill = Fill::new(task)?;
        let (Method::Fixed(sampler), 2) = (task.method, each) else {
            return launcher.fill(&fill, out, encoder);
        };
        let first = task.walk.place(task.offsets.start);
        if !task.walk.is_dense(&task.offsets) || !(first | task.len()).is_multiple_of(2) {
            return launcher.fill_packed(&fill, sampler, out, encoder);
        }
        // Two neighbours have the draws of one element of an array of pairs.
        let (pairs, halved) = (Pairs(sampler.shared()), task.array.line(first / 2, task.len() / 2));
        launcher.fill(
            &Fill::new(&Task::of(&halved, Method::Fixed(&pairs), Vec::new())?)?,
            out,
            encoder,
        )
    }

    /// [`read`](Self::read), without blocking on a GPU. It works under any executor.
    ///
    /// # Errors
    ///
    /// Those of [`read`](Self::read).
    pub async fn read_async<E: Elements>(
        &mut self,
        array: &Array,
        elements: E,
    ) -> Result<Vec<E::Value>> {
        let task = Task::new(array, elements.law())?;
        let mut values = task.allocate()?;
        if let Some(launcher) = self.launcher.as_mut().filter(|_| task.len() > 0) {
            match launcher.read_async(&Fill::new(&task)?, &mut values).await {
                Err(error) if !task.is_in_buffers() => self.fall_back(error)?,
                result => return result.map(|()| values),
            }
        }
        self.run(&task, &mut values).map(|()| values)
    }

    /// Waits until this engine's fills have run, and checks them. It can be used again after an error.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a parameter in a GPU buffer was invalid, with its element's index;
    /// [`Error::Device`] if the device is lost, or a fill was cut short; [`Error::Limit`] in a
    /// browser, which needs [`wait_async`](Self::wait_async).
    pub fn wait(&mut self) -> Result<()> {
        self.launcher.as_mut().map_or(Ok(()), |launcher| launcher.wait())
    }

    /// [`wait`](Self::wait), without blocking on the device.
    ///
    /// # Errors
    ///
    /// Those of [`wait`](Self::wait).
    pub async fn wait_async(&mut self) -> Result<()> {
        match &mut self.launcher {
            Some(launcher) => launcher.wait_async().await,
            None => Ok(()),
        }
    }

    /// How the latest fill or read was launched on a GPU.
    pub fn last_launch(&self) -> Launch {
        self.launcher.as_ref().map(|launcher| launcher.last_launch()).unwrap_or_default()
    }

    /// Lets your kernel make the elements of this array, and of any with a longer key. Each function
    /// is proven first.
    ///
    /// # Errors
    ///
    /// Those of [`Array::wgsl`]; [`Error::Invalid`] if the device has no such bind group;
    /// [`Error::Device`] if it fails, or one of the functions fails its proof.
    pub fn wgsl(&mut self, array: &Array, imports: &ArrayImports) -> Result<Bindings> {
        let launcher = self.on_gpu()?;
        let bindings = launcher.bindings(imports.group, |target| imports.link(array, target))?;
        for task in imports.tasks(array)? {
            launcher.prove(&Fill::through_function(&task))?;
        }
        Ok(bindings)
    }
}
