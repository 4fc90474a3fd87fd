//! Contexts, which of them is current on each thread, and the guard around every call.

#[expect(unsafe_code, reason = "the keys of POSIX threads")]
mod thread_exit;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use quadrille_jit::FloatMode;
use quadrille_runtime::{CancelToken, Device};
pub use thread_exit::at_thread_exit;

use crate::dispatch::Api;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::surface::Surface;
use crate::objects::{ShareGroup, lock};
use crate::state::Gl;

/// What is chosen when a context is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ContextOptions {
    pub api: Api,
    /// A desktop context refuses what is deprecated, which in the core profile is only wide lines.
    pub forward_compatible: bool,
    /// Debug output starts enabled.
    pub debug: bool,
    /// Only changes what the context reports: every access is checked in any case.
    pub robust_access: bool,
    /// `KHR_no_error` makes errors undefined behaviour, and ours is to report them all the same.
    pub no_error: bool,
    /// A reset loses the context and its share group, which `glGetGraphicsResetStatus` then tells.
    pub lose_on_reset: bool,
    /// OpenGL ES 2.0 was asked for. The context is 3.0 all the same, but keeps the one thing that 3.0 took
    /// away: depth and stencil may be attached as different images.
    pub es2: bool,
    /// The limits of `glCompileShader` and `glLinkProgram`.
    pub compiler_limits: quadrille_glsl::Limits,
}

/// A shared handle to a context.
#[derive(Clone)]
pub struct Context(Arc<Handle>);

struct Handle {
    /// Empty while the context is current: its thread then owns the state, and needs no lock.
    parked: Mutex<Option<Box<Gl>>>,
    group: Arc<ShareGroup>,
    device: Device,
    cancel_token: CancelToken,
}

/// The context is current on another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextBusy;

impl fmt::Display for ContextBusy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the context is current on another thread")
    }
}

impl std::error::Error for ContextBusy {}

struct Current {
    /// Also empty during a call, so that a debug callback which calls GL finds no context.
    state: Cell<Option<Box<Gl>>>,
    context: RefCell<Option<Context>>,
}

thread_local! {
    /// It has no destructor, so that calls still work in other destructors and in `atexit` handlers.
    static CURRENT: ManuallyDrop<Current> =
        const { ManuallyDrop::new(Current { state: Cell::new(None), context: RefCell::new(None) }) };
}

impl Current {
    fn release(&self) {
        let Some(mut gl) = self.state.take() else { return };
        guard(&mut gl, "releasing the context", |gl| {
            gl.finish();
            gl.set_surfaces(None, None);
            Ok(())
        });
        if let Some(context) = self.context.take() {
            *lock(&context.0.parked) = Some(gl);
        }
    }
}

impl Context {
    /// A context that shares buffers, textures and programs with `share`, if that is given.
    pub fn new(device: &Device, options: ContextOptions, share: Option<&Context>) -> Self {
        let group = share.map_or_else(Arc::default, |share| share.0.group.clone());
        let gl = Box::new(Gl::new(device, options, group.clone()));
        let cancel_token = gl.queue.cancel_token().clone();
        Self(Arc::new(Handle { parked: Mutex::new(Some(gl)), group, device: device.clone(), cancel_token }))
    }

    /// Makes this the calling thread's context, after running the pending work of the one before.
    /// Without surfaces it has no default framebuffer.
    pub fn make_current(
        &self,
        draw: Option<&Surface>,
        read: Option<&Surface>,
    ) -> std::result::Result<(), ContextBusy> {
        let switch = |current: &ManuallyDrop<Current>| {
            let mut gl = if self.is_current() {
                current.state.take()?
            } else {
                let gl = lock(&self.0.parked).take()?;
                current.release();
                at_thread_exit(release_current);
                current.context.replace(Some(self.clone()));
                gl
            };
            if !gl.framebuffers.has_surfaces(draw, read) {
                guard(&mut gl, "making the context current", |gl| {
                    gl.finish();
                    gl.set_surfaces(draw, read);
                    Ok(())
                });
            }
            current.state.set(Some(gl));
            Some(())
        };
        CURRENT.with(switch).ok_or(ContextBusy)
    }

    /// Takes over the attribute groups in `mask` from a context that is this thread's or no thread's.
    pub fn copy_state_from(&self, source: &Context, mask: u32) -> std::result::Result<(), ContextBusy> {
        let mut saved = lock(&source.0.parked).as_ref().map(|gl| gl.save_attributes(mask));
        if source.is_current() {
            call("copying state", |gl| {
                saved = Some(gl.save_attributes(mask));
                Ok(())
            });
        }
        let saved = saved.ok_or(ContextBusy)?;
        lock(&self.0.parked).as_mut().map(|gl| gl.restore_attributes(saved)).ok_or(ContextBusy)
    }

    /// Whether this is the calling thread's context.
    pub fn is_current(&self) -> bool {
        let is_self = |context: &Context| Arc::ptr_eq(&context.0, &self.0);
        CURRENT.with(|current| current.context.borrow().as_ref().is_some_and(is_self))
    }

    /// Whether a reset has lost the context.
    pub fn is_lost(&self) -> bool {
        self.0.group.lost.load(Ordering::Relaxed)
    }

    /// Ends the context's work with a reset, from any thread.
    pub fn cancel_token(&self) -> &CancelToken {
        &self.0.cancel_token
    }

    pub(crate) fn group(&self) -> &ShareGroup {
        &self.0.group
    }

    pub(crate) fn device(&self) -> &Device {
        &self.0.device
    }
}

/// Runs the pending work of the calling thread's context, and leaves the thread without one.
pub fn release_current() {
    CURRENT.with(|current| current.release());
}

/// Runs the pending work of the calling thread's context, if it has one.
pub fn finish_current() {
    if CURRENT.with(|current| current.context.borrow().is_some()) {
        call("finishing", |gl| {
            gl.finish();
            Ok(())
        });
    }
}

/// Runs `body` on the calling thread's context, if it has one that is not lost.
#[inline]
pub(crate) fn call(function: &str, body: impl FnOnce(&mut Gl) -> Result) {
    call_with(function, true, body);
}

/// [`call`], which leaves the floating-point mode alone unless `body` `computes`.
#[inline]
pub(crate) fn call_with(function: &str, computes: bool, body: impl FnOnce(&mut Gl) -> Result) {
    CURRENT.with(|current| {
        let Some(mut gl) = current.state.take() else {
            return crate::log!("{function}: the thread has no current context");
        };
        if !gl.is_lost() || answers_when_lost(&mut gl, function) {
            let _mode = computes.then(FloatMode::enter);
            catch(&mut gl, function, body);
        }
        current.state.set(Some(gl));
    });
}

/// `KHR_robustness`: a lost context still tells of its loss, and lets polling loops end.
#[cold]
fn answers_when_lost(gl: &mut Gl, function: &str) -> bool {
    if matches!(function, "glGetError" | "glGetGraphicsResetStatus") {
        return true;
    }
    gl.record(function, &error!(CONTEXT_LOST, "the context was lost in a reset"));
    matches!(function, "glGetSynciv" | "glGetQueryObjectuiv")
}

#[inline(always)]
fn guard(gl: &mut Gl, function: &str, body: impl FnOnce(&mut Gl) -> Result) {
    // Conversions, matrices and the compiler's constants get the same bits whatever mode the caller is in.
    let _mode = FloatMode::enter();
    catch(gl, function, body);
}

#[inline(always)]
fn catch(gl: &mut Gl, function: &str, body: impl FnOnce(&mut Gl) -> Result) {
    match catch_unwind(AssertUnwindSafe(|| body(gl))) {
        Ok(Ok(())) => {}
        Ok(Err(error)) => gl.record(function, &error),
        Err(payload) => gl.recover(function, payload),
    }
    if let Some(fault) = gl.queue.take_fault() {
        gl.reset(function, &fault.to_string());
    }
}

impl Gl {
    /// Runs all that the context has been asked to do, and shows what it drew to a front buffer.
    pub fn finish(&mut self) {
        self.draw_pending_vertices();
        self.queue.finish();
        self.present_front();
    }

    /// After a call has unwound, for want of memory or in a panic, perhaps half way through a draw.
    #[cold]
    fn recover(&mut self, function: &str, payload: Box<dyn Any + Send>) {
        self.queue.abandon();
        match quadrille_runtime::exhaustion(payload) {
            Ok(error) => self.reset(function, &error.to_string()),
            Err(_) => self.reset(function, "an internal error, which is a fault in Quadrille"),
        }
    }
}

#[cfg(test)]
mod tests {
    use quadrille_runtime::DeviceOptions;

    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_the_context_goes_on() {
        let device = Device::new(DeviceOptions::default()).unwrap();
        let context = Context::new(&device, ContextOptions::default(), None);
        let target = Surface::new(&device, crate::SurfaceFormat::default(), 1, 1).unwrap();
        context.make_current(Some(&target), Some(&target)).unwrap();
        call("test", |gl| {
            gl.raster.clear_color = quadrille_types::Color::Float([1.0; 4]);
            gl.clear(COLOR_BUFFER_BIT)?;
            let _held = gl.programs();
            panic!("on purpose")
        });
        let mut after = None;
        call("test", |gl| {
            after = Some((gl.take_error(), gl.programs().create_program()));
            Ok(())
        });
        assert_eq!(after, Some((OUT_OF_MEMORY, 1)));
        // Had the recorded work caused the panic, running it again would abort the process.
        let mut pixel = [9; 4];
        crate::read_surface(&target, crate::SurfacePixels::Rgba8, &mut pixel).unwrap();
        assert_eq!(pixel, [0; 4]);
    }
}
