//! Compiled code, and the memory that it lives in.

use std::fmt;

/// Every back end on x86-64 follows the System V convention, on Windows too.
#[cfg(target_arch = "x86_64")]
type Entry = unsafe extern "sysv64" fn(args: *const u8, scratch: *mut u8);
#[cfg(not(target_arch = "x86_64"))]
type Entry = unsafe extern "C" fn(args: *const u8, scratch: *mut u8);

/// What a kernel takes up, in bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    pub code: usize,
    /// Those that lie apart from the instructions.
    pub constants: usize,
    pub stack: usize,
    pub scratch: usize,
}

/// A function in machine code. Dropping it gives its memory back.
pub struct Kernel {
    entry: Entry,
    sizes: Sizes,
    _memory: Box<dyn Send + Sync>,
}

impl Kernel {
    /// # Safety
    ///
    /// `code` is the start of a finished kernel, which stays executable until `memory` is dropped.
    pub(super) unsafe fn new(code: *const u8, sizes: Sizes, memory: Box<dyn Send + Sync>) -> Kernel {
        // SAFETY: the caller vouches for the code, and every back end emits this signature.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(code) };
        Kernel { entry, sizes, _memory: memory }
    }

    /// Runs the kernel. Its results are defined only while the thread holds a [`super::FloatMode`].
    ///
    /// # Safety
    ///
    /// Every address that the function forms from `args` is valid for what it does there.
    /// `scratch` is aligned to 64 bytes and points to [`Kernel::scratch_bytes`] that nothing else
    /// uses meanwhile. The thread has [`Kernel::stack_bytes`] of stack left.
    #[inline]
    pub unsafe fn call(&self, args: *const u8, scratch: *mut u8) {
        // SAFETY: `self` keeps the code mapped, and the caller vouches for the arguments.
        unsafe { (self.entry)(args, scratch) }
    }

    /// The size of the scratch memory that [`Kernel::call`] needs.
    pub fn scratch_bytes(&self) -> usize {
        self.sizes.scratch
    }

    /// An upper bound on the stack that a call uses.
    pub fn stack_bytes(&self) -> usize {
        self.sizes.stack
    }

    /// The size of the code and its constants.
    pub fn code_bytes(&self) -> usize {
        self.sizes.code + self.sizes.constants
    }

    /// The address and the length of the instructions.
    pub(super) fn extent(&self) -> (usize, usize) {
        (self.entry as usize, self.sizes.code)
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Kernel").field("entry", &self.entry).field("sizes", &self.sizes).finish()
    }
}
