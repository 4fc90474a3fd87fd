//! Room on the stack for recursive passes.
//!
//! Ordinary shaders are compiled on the caller's thread, in a small part of its stack. A source that needs
//! more is compiled again on a thread of our own.

const BORROWED_BYTES: usize = 80 << 10;
const OWN_BYTES: usize = 160 << 20;
/// Left free for the calls below the deepest check.
const MARGIN_BYTES: usize = 1 << 20;

/// A share of the current thread's stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stack {
    base: usize,
    size: usize,
}

impl Stack {
    /// A share that any caller can spare.
    pub fn borrowed() -> Self {
        Self { base: position(), size: BORROWED_BYTES }
    }

    pub fn is_exhausted(self) -> bool {
        position().abs_diff(self.base) > self.size
    }

    /// Runs `work` on a new thread with a large stack. Gives nothing if the system has no thread to give.
    pub fn on_own_thread<T: Send>(work: impl FnOnce(Self) -> T + Send) -> Option<T> {
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().name("quadrille-glsl".into()).stack_size(OWN_BYTES);
            let run = || work(Self { base: position(), size: OWN_BYTES - MARGIN_BYTES });
            let thread =
                quadrille_types::thread::without_signals(|| builder.spawn_scoped(scope, run)).ok()?;
            Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }
}

#[inline(always)]
fn position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
