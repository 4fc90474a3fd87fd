//! Runs functions when a thread ends, after the destructors in which programs clean up their GL objects.
//!
//! Rust's own thread-local destructors would run too early: among those of C++, and before `atexit` handlers.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

type Hook = fn();

thread_local! {
    static HOOKS: ManuallyDrop<RefCell<Vec<Hook>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// Calls `hook` once when the calling thread ends, however often it is given. The last given runs first. It
/// does not run when the process exits.
pub fn at_thread_exit(hook: fn()) {
    HOOKS.with(|hooks| {
        let mut hooks = hooks.borrow_mut();
        if hooks.is_empty() {
            arm();
        }
        if !hooks.iter().any(|&known| std::ptr::fn_addr_eq(known, hook)) {
            hooks.push(hook);
        }
    });
}

fn run_hooks() {
    HOOKS.with(|hooks| hooks.take()).into_iter().rev().for_each(|hook| hook());
}

#[cfg(unix)]
fn arm() {
    use std::ffi::c_void;
    use std::sync::LazyLock;

    /// POSIX calls the destructors of keys in at least four rounds, for as long as some key has a value.
    /// Programs clean up in the first, and sanitizers take the last.
    const OUR_ROUND: usize = 3;

    static KEY: LazyLock<Option<libc::pthread_key_t>> = LazyLock::new(|| {
        let mut key = 0;
        // SAFETY: `key` is written, and the destructor stays mapped: the shared library is never unloaded.
        (unsafe { libc::pthread_key_create(&mut key, Some(destructor)) } == 0).then_some(key)
    });

    fn set_round(round: usize) {
        // SAFETY: the key exists, and its value is never dereferenced.
        KEY.map(|key| unsafe { libc::pthread_setspecific(key, std::ptr::without_provenance(round)) });
    }

    extern "C" fn destructor(round: *mut c_void) {
        if round.addr() < OUR_ROUND { set_round(round.addr() + 1) } else { run_hooks() }
    }

    set_round(1);
}

#[cfg(not(unix))]
fn arm() {
    struct Guard;

    impl Drop for Guard {
        fn drop(&mut self) {
            run_hooks();
        }
    }

    thread_local!(static GUARD: Guard = const { Guard });
    _ = GUARD.try_with(|_| ());
}
