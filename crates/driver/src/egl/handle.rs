//! What C sees of our objects, and how a thread claims one.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Weak};

use super::error::{Result, require};
use super::names::BAD_ACCESS;
use crate::table::Table;

/// A display, config, context, surface, sync, image or device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Handle(pub usize);

impl Handle {
    pub const NONE: Self = Self(0);

    /// One that no object has had before. Images count up from 1, far below these.
    pub fn unique() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(1 << 28);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// The one `EGLDeviceEXT`, which is the CPU. libglvnd needs it to differ from every other vendor's.
    pub fn device() -> Self {
        static DEVICE: u8 = 0;
        Self((&raw const DEVICE).addr())
    }

    pub fn optional(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

/// Marks an object that only one thread may have current: the one that holds its `Claim`.
#[derive(Default)]
pub struct Exclusive(Table<Weak<()>>);

pub type Claim = Arc<()>;

impl Exclusive {
    /// `held` are the claims that the calling thread has already.
    pub fn claim(&self, held: &[Claim]) -> Result<Claim> {
        self.0.with(|slot| {
            let Some(claim) = slot.upgrade() else {
                let claim = Claim::default();
                *slot = Arc::downgrade(&claim);
                return Ok(claim);
            };
            let is_ours = held.iter().any(|ours| Arc::ptr_eq(ours, &claim));
            require(is_ours, BAD_ACCESS, "the context or a surface is current on another thread")
                .map(|()| claim)
        })
    }
}
