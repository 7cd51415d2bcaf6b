//! A sampler that another can be compared with in a few instructions.

use std::any::{Any, TypeId};
use std::sync::Arc;

use super::Sampler;

/// A copy of a sampler, with its type at hand.
#[derive(Debug, Clone)]
pub(crate) struct Remembered {
    sampler: Arc<dyn Sampler>,
    kind: TypeId,
}

impl Remembered {
    pub fn new(sampler: &dyn Sampler) -> Self {
        let sampler = sampler.shared();
        Self { kind: (&*sampler as &dyn Any).type_id(), sampler }
    }

    pub fn sampler(&self) -> &dyn Sampler {
        &*self.sampler
    }

    /// `downcast_ref`, without its indirect call. On Zen 4 that call makes one value of a
    /// `Stream` take three times as long.
    #[inline(always)]
    #[expect(unsafe_code)]
    pub fn downcast<T: Any>(&self) -> Option<&T> {
        // SAFETY: `kind` is the type of the value in `sampler`, which lives as long as `self`. Only
        // `new` sets the two fields.
        (self.kind == TypeId::of::<T>()).then(|| unsafe { &*Arc::as_ptr(&self.sampler).cast() })
    }
}
