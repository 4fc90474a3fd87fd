//! The thread's current context, with its display and drawables.

use std::rc::Rc;
use std::sync::Arc;

use super::context::{Context, ContextHandle};
use super::display::Display;
use super::drawable::Drawable;
use super::error::{Code, Result, require};
use crate::current;

pub struct Binding {
    pub display: Arc<Display>,
    pub context: Arc<Context>,
    /// What the program calls the draw and the read drawable: 0 for none.
    pub ids: [u32; 2],
    pub draw: Option<Arc<Drawable>>,
}

pub fn get() -> Option<Rc<Binding>> {
    current::get()
}

pub fn draw_drawable() -> Option<Arc<Drawable>> {
    get()?.draw.clone()
}

pub fn release(ids: [u32; 2]) -> Result {
    require(ids == [0; 2], Code::Match, "drawables need a context")?;
    current::release::<Binding>();
    Ok(())
}

/// Unlike in EGL, a drawable may be current on several threads.
pub fn make_current(display: Arc<Display>, ids: [u32; 2], context: ContextHandle) -> Result {
    let context = Context::find(context)?;
    let find = |id| -> Result<_> {
        let drawable = display.drawable(id, context.config)?;
        // A pixmap lives on for as long as a GLXPixmap refers to it.
        if drawable.is_window() {
            drawable.surface.synchronize()?;
        }
        Ok(drawable)
    };
    let drawables = match ids {
        [0, 0] => None,
        [0, _] | [_, 0] => return Err(Code::Match.because("a context has both drawables or neither")),
        [draw, read] => Some([find(draw)?, find(read)?]),
    };
    let surfaces = drawables.as_ref().map(|both| both.each_ref().map(|drawable| drawable.surface.clone()));
    let binding = Binding { display, context: context.clone(), ids, draw: drawables.map(|[draw, _]| draw) };
    current::set(&context.gl, surfaces, binding).map_err(|busy| Code::Access.because(busy.to_string()))
}
