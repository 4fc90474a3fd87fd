//! Named objects, and the group of contexts that shares some kinds of them.
//!
//! A binding holds its object, so deleting a name never pulls an object from under a context. A thread holds
//! at most one object's lock at a time, but for a sampler's inside a texture's.

pub(crate) mod buffer;
pub(crate) mod feedback;
pub(crate) mod framebuffer;
pub(crate) mod label;
pub(crate) mod program;
pub(crate) mod query;
pub(crate) mod shared_image;
pub(crate) mod surface;
pub(crate) mod sync;
pub(crate) mod texture;
pub(crate) mod texture_image;
pub(crate) mod vertex;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::objects::buffer::BufferState;
use crate::objects::framebuffer::Renderbuffer;
use crate::objects::program::Programs;
use crate::objects::texture::{Sampling, Texture};

/// A panic is caught at the entry point, and must not lock other contexts out.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A handle to an object that contexts share. Handles are equal if they have the same object.
pub struct Shared<T>(Arc<(u32, Mutex<T>)>);

impl<T> Shared<T> {
    pub fn new(name: u32, state: T) -> Self {
        Self(Arc::new((name, Mutex::new(state))))
    }

    pub fn name(&self) -> u32 {
        self.0.0
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        lock(&self.0.1)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// How a command says which object it works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    /// By the target that it is bound to.
    Bound(u32),
    /// By its name, as in direct state access.
    Named(u32),
}

/// The name of what is bound, or 0.
pub fn name_of<T>(binding: &Option<Shared<T>>) -> u32 {
    binding.as_ref().map_or(0, Shared::name)
}

/// Empties `binding` if it holds `object`.
pub fn unbind<T>(binding: &mut Option<Shared<T>>, object: &Shared<T>) {
    binding.take_if(|bound| bound == object);
}

/// The names of one kind of object. A generated name has no object until it is first bound.
pub struct Names<T> {
    slots: FxHashMap<u32, Slot<T>>,
    last: u32,
}

struct Slot<T> {
    object: Option<T>,
    label: Vec<u8>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { slots: FxHashMap::default(), last: 0 }
    }
}

impl<T> Names<T> {
    /// Names are not reused until they run out, so that a stale one is an error rather than another object.
    fn reserve(&mut self) -> u32 {
        loop {
            self.last = self.last.wrapping_add(1);
            if self.last != 0 && !self.slots.contains_key(&self.last) {
                self.slots.insert(self.last, Slot { object: None, label: Vec::new() });
                return self.last;
            }
        }
    }

    pub fn generate(&mut self, names: &mut [u32]) {
        names.fill_with(|| self.reserve());
    }

    pub fn create(&mut self, make: impl FnOnce(u32) -> T) -> u32 {
        let name = self.reserve();
        self.get_or_create(name, || make(name));
        name
    }

    pub fn is_generated(&self, name: u32) -> bool {
        self.slots.contains_key(&name)
    }

    /// The answer of `glIs*`.
    pub fn exists(&self, name: u32) -> bool {
        name != 0 && self.get(name).is_some()
    }

    pub fn get(&self, name: u32) -> Option<&T> {
        self.slots.get(&name)?.object.as_ref()
    }

    pub fn get_mut(&mut self, name: u32) -> Option<&mut T> {
        self.slots.get_mut(&name)?.object.as_mut()
    }

    pub fn get_or_create(&mut self, name: u32, make: impl FnOnce() -> T) -> &mut T {
        let slot = self.slots.entry(name).or_insert_with(|| Slot { object: None, label: Vec::new() });
        slot.object.get_or_insert_with(make)
    }

    /// Name 0, where it has an object, is never deleted.
    pub fn remove(&mut self, name: u32) -> Option<T> {
        if name == 0 { None } else { self.slots.remove(&name)?.object }
    }

    pub fn objects(&self) -> impl Iterator<Item = &T> {
        self.slots.values().filter_map(|slot| slot.object.as_ref())
    }

    pub fn objects_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.values_mut().filter_map(|slot| slot.object.as_mut())
    }

    pub fn label(&mut self, name: u32) -> Option<&mut Vec<u8>> {
        self.slots.get_mut(&name).filter(|slot| slot.object.is_some()).map(|slot| &mut slot.label)
    }
}

impl<T: Default> Names<Shared<T>> {
    /// What binding `name` binds: nothing for 0, and else its object, which is made if need be.
    pub fn bind(&mut self, name: u32) -> Option<Shared<T>> {
        (name != 0).then(|| self.get_or_create(name, || Shared::new(name, T::default())).clone())
    }

    /// What `glCreate*` does: each name has its object at once.
    pub fn create_each(&mut self, names: &mut [u32]) {
        names.fill_with(|| self.create(|name| Shared::new(name, T::default())));
    }
}

/// Counts changes, so that each context can tell without a lock whether its translated state is stale.
#[derive(Default)]
pub struct Epoch(AtomicU64);

impl Epoch {
    pub fn advance(&self) {
        self.0.fetch_add(1, Ordering::Release);
    }

    /// Whether anything changed since `seen`, which is brought up to date.
    pub fn passed(&self, seen: &mut u64) -> bool {
        let now = self.0.load(Ordering::Acquire);
        std::mem::replace(seen, now) != now
    }
}

#[derive(Default)]
pub struct ShareGroup {
    pub buffers: Mutex<Names<Shared<BufferState>>>,
    pub textures: Mutex<Names<Shared<Texture>>>,
    pub samplers: Mutex<Names<Shared<Sampling>>>,
    pub renderbuffers: Mutex<Names<Shared<Renderbuffer>>>,
    pub programs: Mutex<Programs>,
    pub assembly_programs: Mutex<crate::compat::AssemblyNames>,
    pub lists: Mutex<crate::compat::ListNames>,
    pub fences: Mutex<Names<quadrille_runtime::Fence>>,
    /// Buffers' storage and mappings, and the bindings of uniform blocks.
    pub buffer_epoch: Epoch,
    /// The storage and parameters of textures, samplers and renderbuffers, and the units of sampler uniforms.
    pub image_epoch: Epoch,
    /// A reset loses every context of the group.
    pub lost: AtomicBool,
}
