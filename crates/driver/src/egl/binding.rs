//! What EGL keeps for each thread: the bound API, the last error, and the current context with its surfaces.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::context::Context;
use super::display::Display;
use super::error::{Error, Result, require};
use super::handle::{Claim, Handle};
use super::names::*;
use super::platform::NativeKind;
use super::surface::Surface;
use crate::current;

thread_local! {
    static ERROR: Cell<i32> = const { Cell::new(SUCCESS) };
    static API: Cell<i32> = const { Cell::new(OPENGL_ES_API) };
}

/// OpenGL and OpenGL ES share one current context (EGL 1.5, section 3.7).
pub struct Binding {
    pub display: &'static Display,
    pub context: Arc<Context>,
    /// For drawing and for reading.
    surfaces: Option<[Arc<Surface>; 2]>,
    claims: Vec<Claim>,
}

impl Binding {
    fn draw_surface(&self) -> Option<&Surface> {
        self.surfaces.as_ref().map(|[draw, _]| &**draw)
    }
}

/// Sets the thread's error code, and returns the one before.
pub fn replace_error(code: i32) -> i32 {
    ERROR.replace(code)
}

pub fn error() -> i32 {
    ERROR.get()
}

pub fn api() -> i32 {
    API.get()
}

pub fn bind_api(api: i32) -> Result {
    require(
        matches!(api, OPENGL_API | OPENGL_ES_API),
        BAD_PARAMETER,
        "only OpenGL and OpenGL ES are offered",
    )?;
    API.set(api);
    Ok(())
}

pub fn get() -> Option<Rc<Binding>> {
    current::get()
}

/// The thread's binding, if it is of a context of `display`.
pub fn on(display: &Display) -> Option<Rc<Binding>> {
    get().filter(|binding| binding.display.handle() == display.handle())
}

pub fn release_thread() {
    current::release::<Binding>();
    API.set(OPENGL_ES_API);
}

pub fn make_current(display: Handle, draw: Handle, read: Handle, context: Handle) -> Result {
    let display = Display::find(display)?;
    if [draw, read, context] == [Handle::NONE; 3] {
        current::release::<Binding>();
        return Ok(());
    }
    display.with(|_| require(context != Handle::NONE, BAD_MATCH, "surfaces need a context"))?;
    let context = display.context(context)?;
    let find = |handle: Handle| handle.optional().map(|handle| display.surface(handle)).transpose();
    let surfaces = match (find(draw)?, find(read)?) {
        (Some(draw), Some(read)) => Some([draw, read]),
        (None, None) => None,
        _ => return Err(Error::new(BAD_MATCH, "a context has both surfaces or neither")),
    };

    let mut held = get().map_or_else(Vec::new, |previous| previous.claims.clone());
    let mut claims = vec![context.exclusive.claim(&held)?];
    for surface in surfaces.iter().flatten() {
        let compatible = context.config.is_none_or(|config| config.format() == surface.config.format());
        require(compatible, BAD_MATCH, "the configs of the context and of a surface have different buffers")?;
        let claim = surface.exclusive.claim(&held)?;
        held.push(claim.clone());
        claims.push(claim);
        surface.buffers.synchronize()?;
    }
    let buffers = surfaces.as_ref().map(|both| both.each_ref().map(|surface| surface.buffers.clone()));
    let binding = Binding { display, context: context.clone(), surfaces, claims };
    current::set(&context.gl, buffers, binding).map_err(|busy| Error::new(BAD_ACCESS, busy.to_string()))
}

pub fn current_surface(which: i32) -> Result<Handle> {
    require(which == DRAW || which == READ, BAD_PARAMETER, "a surface is current for drawing or reading")?;
    let handle = |binding: Rc<Binding>| Some(binding.surfaces.as_ref()?[usize::from(which == READ)].handle);
    Ok(get().and_then(handle).unwrap_or(Handle::NONE))
}

/// The buffer that `context` draws to, if it is the thread's.
pub fn render_buffer(context: &Context) -> i32 {
    let binding = get().filter(|binding| binding.context.handle == context.handle);
    match binding.as_deref().and_then(Binding::draw_surface) {
        Some(surface) if surface.buffers.is_double_buffered() => BACK_BUFFER,
        Some(_) => SINGLE_BUFFER,
        None => NONE,
    }
}

/// The thread's binding, which must draw on `surface`.
pub fn drawing_on(surface: &Surface) -> Result<Rc<Binding>> {
    let binding =
        get().filter(|binding| binding.draw_surface().is_some_and(|draw| draw.handle == surface.handle));
    binding.ok_or_else(|| Error::new(BAD_SURFACE, "the thread's context does not draw on the surface"))
}

pub fn swap(surface: &Surface) -> Result {
    let binding = drawing_on(surface)?;
    match surface.kind() {
        Some(NativeKind::Window) if !binding.context.gl.is_lost() => surface.buffers.swap()?,
        _ => quadrille_gl::finish_current(),
    }
    require(!binding.context.gl.is_lost(), CONTEXT_LOST, "the context was lost in a reset")
}

pub fn set_swap_interval(display: &Display, interval: i32) -> Result {
    let binding =
        on(display).ok_or_else(|| Error::new(BAD_CONTEXT, "no context of the display is current"))?;
    let surface =
        binding.draw_surface().ok_or_else(|| Error::new(BAD_SURFACE, "the context has no surface"))?;
    surface.native.iter().for_each(|native| native.window.set_throttled(interval > 0));
    Ok(())
}

/// Lets OpenGL see what the window system has drawn on the current surface.
pub fn wait_native(engine: i32) -> Result {
    let Some(binding) = get() else { return Ok(()) };
    require(engine == CORE_NATIVE_ENGINE, BAD_PARAMETER, "the engine is unknown")?;
    let reloaded = binding.draw_surface().map_or(Ok(()), |surface| surface.buffers.reload());
    reloaded.map_err(|error| Error::new(BAD_CURRENT_SURFACE, error.to_string()))
}
