//! The floating-point mode that kernels run in.

use std::marker::PhantomData;

/// While it lives, this thread rounds to nearest, keeps denormals and traps on nothing. Dropping
/// it restores the mode that the thread had.
///
/// The mode is set on x86-64 and AArch64; elsewhere the thread must be in the default mode.
#[derive(Debug)]
#[must_use = "the mode is restored when the guard is dropped"]
pub struct FloatMode {
    saved: Option<control::Word>,
    _this_thread: PhantomData<*const ()>,
}

impl FloatMode {
    #[inline]
    pub fn enter() -> FloatMode {
        let found = control::read();
        let saved = (found & control::MODE_BITS != control::DEFAULT).then_some(found);
        if saved.is_some() {
            control::write(control::DEFAULT);
        }
        FloatMode { saved, _this_thread: PhantomData }
    }
}

impl Drop for FloatMode {
    #[inline]
    fn drop(&mut self) {
        if let Some(saved) = self.saved {
            control::write(saved);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod control {
    use std::arch::asm;

    pub type Word = u32;
    /// All of MXCSR but the flags that record exceptions.
    pub const MODE_BITS: Word = 0xffc0;
    pub const DEFAULT: Word = 0x1f80;

    pub fn read() -> Word {
        let mut word = 0;
        // SAFETY: the instruction writes the four bytes of `word`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack, preserves_flags)) };
        word
    }

    pub fn write(word: Word) {
        // SAFETY: the word is the mode that Rust assumes, or one that this thread was in already.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub type Word = u64;
    pub const MODE_BITS: Word = !0;
    pub const DEFAULT: Word = 0;

    pub fn read() -> Word {
        let word;
        // SAFETY: reading FPCR has no effect.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack, preserves_flags)) };
        word
    }

    pub fn write(word: Word) {
        // SAFETY: the word is the mode that Rust assumes, or one that this thread was in already.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack, preserves_flags)) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod control {
    pub type Word = u32;
    pub const MODE_BITS: Word = 0;
    pub const DEFAULT: Word = 0;

    pub fn read() -> Word {
        DEFAULT
    }

    pub fn write(_: Word) {}
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    #[test]
    fn the_default_mode_holds_inside_and_the_callers_after() {
        const FLUSH_AND_ROUND_TO_ZERO: u32 = 0xffc0;
        control::write(FLUSH_AND_ROUND_TO_ZERO);
        let guard = FloatMode::enter();
        let inside = control::read();
        drop(guard);
        let after = control::read();
        control::write(control::DEFAULT);
        assert_eq!((inside, after), (control::DEFAULT, FLUSH_AND_ROUND_TO_ZERO));
    }
}
