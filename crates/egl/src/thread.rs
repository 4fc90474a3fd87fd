//! What EGL keeps for each thread: the last error, and the current context with its surfaces.

use std::cell::{Cell, RefCell};
use std::sync::{Arc, Mutex, Weak};

use crate::context::Context;
use crate::display::Display;
use crate::names::*;
use crate::surface::Surface;
use crate::{Error, Handle, Result, lock, require};

thread_local! {
    static ERROR: Cell<i32> = const { Cell::new(SUCCESS) };
    static CURRENT: Current = const { Current(RefCell::new(None)) };
}

struct Current(RefCell<Option<Arc<Binding>>>);

impl Drop for Current {
    /// Another thread may take the context as soon as our claim on it goes.
    fn drop(&mut self) {
        quadrille_gl::release_current();
    }
}

pub struct Binding {
    pub display: &'static Display,
    pub context: Arc<Context>,
    pub surfaces: Option<Surfaces>,
    claims: Vec<Claim>,
}

pub struct Surfaces {
    pub draw: Arc<Surface>,
    pub read: Arc<Surface>,
}

/// Marks an object that only one thread may have current: the one that holds its `Claim`.
#[derive(Default)]
pub struct Exclusive(Mutex<Weak<()>>);

type Claim = Arc<()>;

impl Exclusive {
    fn claim(&self, held: &[Claim]) -> Result<Claim> {
        let mut slot = lock(&self.0);
        let Some(claim) = slot.upgrade() else {
            let claim = Claim::default();
            *slot = Arc::downgrade(&claim);
            return Ok(claim);
        };
        require(held.iter().any(|ours| Arc::ptr_eq(ours, &claim)), BAD_ACCESS).map(|()| claim)
    }
}

impl Binding {
    /// Gives the context the surfaces' present buffers, which change when a window is resized.
    pub fn attach(&self) -> Result {
        let buffers = self.surfaces.as_ref().map(|both| (both.draw.buffers(), both.read.buffers()));
        let (draw, read) = buffers.unzip();
        self.context.gl.make_current(draw.as_ref(), read.as_ref()).map_err(|_| Error(BAD_ACCESS))
    }
}

/// Sets the thread's error code, and returns the one before.
pub fn replace_error(code: i32) -> i32 {
    ERROR.replace(code)
}

pub fn binding() -> Option<Arc<Binding>> {
    CURRENT.try_with(|current| current.0.borrow().clone()).ok().flatten()
}

fn set_binding(binding: Option<Binding>) {
    // While a thread exits, there is nowhere left to keep a binding.
    let _ = CURRENT.try_with(|current| current.0.replace(binding.map(Arc::new)));
}

pub fn release() {
    quadrille_gl::release_current();
    set_binding(None);
}

pub fn make_current(display: Handle, draw: Handle, read: Handle, context: Handle) -> Result {
    let display = Display::find(display)?;
    if [draw, read, context] == [Handle::NONE; 3] {
        release();
        return Ok(());
    }
    display.with(|_| require(context != Handle::NONE, BAD_MATCH))?;
    let context = display.context(context)?;
    let find = |handle| (handle != Handle::NONE).then(|| display.surface(handle)).transpose();
    let surfaces = match (find(draw)?, find(read)?) {
        (Some(draw), Some(read)) => Some(Surfaces { draw, read }),
        (None, None) => None,
        _ => return Err(Error(BAD_MATCH)),
    };

    let previous = binding();
    let mut held = previous.as_ref().map_or_else(Vec::new, |previous| previous.claims.clone());
    let mut claims = vec![context.exclusive.claim(&held)?];
    for surface in surfaces.iter().flat_map(|both| [&both.draw, &both.read]) {
        require(context.config.is_none_or(|config| config == surface.config), BAD_MATCH)?;
        let claim = surface.exclusive.claim(&held)?;
        held.push(claim.clone());
        claims.push(claim);
        surface.follow_window()?;
    }
    let binding = Binding { display, context, surfaces, claims };
    binding.attach()?;
    set_binding(Some(binding));
    Ok(())
}

pub fn current_surface(which: i32) -> Result<Handle> {
    require(which == DRAW || which == READ, BAD_PARAMETER)?;
    let binding = binding();
    let surfaces = binding.as_ref().and_then(|binding| binding.surfaces.as_ref());
    Ok(surfaces.map_or(Handle::NONE, |both| if which == DRAW { both.draw.handle } else { both.read.handle }))
}
