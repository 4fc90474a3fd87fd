//! The lock around the tables of handles, which a `fork` cannot catch held.
//!
//! The child of a `fork` has only the thread that called it, so a lock that another thread held would stay
//! locked for ever. All tables therefore share one gate, and `fork` waits at it.

use std::sync::{Mutex, MutexGuard, PoisonError};

static GATE: Mutex<()> = Mutex::new(());

#[derive(Default)]
pub struct Table<T>(Mutex<T>);

impl<T> Table<T> {
    pub const fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    /// `action` must be brief: it may not use another table, wait for a server or for drawing, or drop an
    /// object that does.
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        #[cfg(unix)]
        fork::install_handlers();
        let _gate = lock(&GATE);
        action(&mut lock(&self.0))
    }
}

/// A panic is caught at the entry point, and must not lock later calls out.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
mod fork {
    use std::cell::Cell;
    use std::mem::ManuallyDrop;
    use std::sync::{MutexGuard, Once};

    thread_local! {
        static HELD: ManuallyDrop<Cell<Option<MutexGuard<'static, ()>>>> =
            const { ManuallyDrop::new(Cell::new(None)) };
    }

    extern "C" fn before() {
        HELD.with(|held| held.set(Some(super::lock(&super::GATE))));
    }

    extern "C" fn after() {
        HELD.with(|held| held.take());
    }

    pub fn install_handlers() {
        static ONCE: Once = Once::new();
        // SAFETY: the handlers stay mapped, since the library is never unloaded.
        ONCE.call_once(|| _ = unsafe { libc::pthread_atfork(Some(before), Some(after), Some(after)) });
    }
}
