//! What the thread has made current. The three APIs share one slot, as they share the thread's GL context.

use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use quadrille_gl::{Context, ContextBusy, Surface};

thread_local! {
    /// It has no destructor, so that calls still work in other destructors and in `atexit` handlers.
    static BINDING: ManuallyDrop<RefCell<Option<Rc<dyn Any>>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

/// The thread's binding, if the API whose type of binding is `T` made it.
pub fn get<T: 'static>() -> Option<Rc<T>> {
    BINDING.with(|binding| binding.borrow().clone())?.downcast().ok()
}

/// Makes `context` current with its draw and read surfaces, and keeps `binding` for as long as it is.
pub fn set<T: 'static>(
    context: &Context,
    surfaces: Option<[Surface; 2]>,
    binding: T,
) -> Result<(), ContextBusy> {
    let (draw, read) = surfaces.as_ref().map(|[draw, read]| (draw, read)).unzip();
    context.make_current(draw, read)?;
    quadrille_gl::at_thread_exit(release_any);
    BINDING.with(|slot| slot.replace(Some(Rc::new(binding))));
    Ok(())
}

/// Leaves the thread without a context, unless another API than that of `T` made it current.
pub fn release<T: 'static>() {
    if get::<T>().is_some() {
        release_any();
    }
}

fn release_any() {
    quadrille_gl::release_current();
    BINDING.with(|binding| binding.take());
}
