//! What can go wrong.

use quadrille_types::Backend;

/// A refused call, which changed nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("QUADRILLE_BACKEND is `{0}`, but must be `cranelift`, `avx2` or `avx512`")]
    UnknownBackend(String),
    #[error("this CPU cannot run the {0} back end")]
    UnsupportedBackend(Backend),
    #[error("the number of threads is `{0}`, but must be from 1 to {max}", max = crate::device::MAX_THREADS)]
    ThreadCount(String),
    #[error("{what} is {value}, past the limit of {limit}")]
    Limit { what: &'static str, value: u64, limit: u64 },
    #[error("out of memory for {0} bytes")]
    OutOfMemory(usize),
    /// An argument that contradicts another, or lies outside its resource.
    #[error("{0}")]
    Invalid(&'static str),
    #[error("the shader cannot be compiled: {0}")]
    Compile(String),
}

impl Error {
    /// Checks `value` against the limit on `what`.
    pub(crate) fn limit(what: &'static str, value: u64, limit: u64) -> Result<(), Error> {
        if value > limit { Err(Error::Limit { what, value, limit }) } else { Ok(()) }
    }
}

/// Why recorded work was abandoned. What its targets hold is then unspecified; later work runs.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("a shader invocation ran more than the limit of {0} loop rounds")]
    LoopBudget(u32),
    #[error("drawing was cancelled")]
    Cancelled,
    #[error("drawing passed its deadline")]
    Deadline,
    #[error(transparent)]
    Failed(#[from] Error),
}
