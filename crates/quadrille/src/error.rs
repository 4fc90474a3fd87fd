//! What can go wrong.

use quadrille_runtime as runtime;

use crate::{Diagnostics, Type};

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused, or why recorded work was abandoned.
///
/// A refused call changes nothing. [`Error::LoopRounds`], [`Error::Cancelled`] and [`Error::Deadline`]
/// come from whichever call runs the work, and leave the frames that it drew to unspecified. After any
/// error the renderer goes on working.
///
/// ```
/// # use quadrille::*;
/// let renderer = Renderer::new()?;
/// let mut program = Program::vertex_only(&renderer, "uniform vec4 p; void main() { gl_Position = p; }")?;
/// let error = program.set("p", 1.5).unwrap_err();
/// assert!(matches!(&error, Error::UniformType { name, .. } if name == "p"));
/// assert_eq!(error.to_string(), "the uniform `p` has type vec4, but was given float");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A shader does not compile, or a program does not link.
    #[error("{0}")]
    Shader(Diagnostics),
    /// No shader declares a uniform, a uniform block or a storage block of this name.
    #[error("the program has no uniform `{name}`")]
    #[non_exhaustive]
    UnknownUniform {
        /// The name as it was given.
        name: String,
    },
    /// A value does not fit its uniform.
    #[error("the uniform `{name}` has type {expected}, but was given {given}")]
    #[non_exhaustive]
    UniformType {
        /// The uniform.
        name: String,
        /// Its type in the shader.
        expected: Type,
        /// What the value is.
        given: String,
    },
    /// The vertex shader reads an attribute that the draw does not supply.
    #[error("nothing supplies the attribute `{name}`")]
    #[non_exhaustive]
    MissingAttribute {
        /// The attribute.
        name: String,
    },
    /// The format of some vertex data does not fit its attribute.
    #[error("the attribute `{name}` has type {expected}, but was given {given}")]
    #[non_exhaustive]
    AttributeType {
        /// The attribute.
        name: String,
        /// Its type in the shader.
        expected: Type,
        /// What the data is.
        given: String,
    },
    /// A draw has more vertices or instances than an attribute has elements.
    #[error("the draw needs {needed} elements of the attribute `{name}`, which has {available}")]
    #[non_exhaustive]
    AttributeLength {
        /// The attribute.
        name: String,
        /// The elements that the draw reads.
        needed: u64,
        /// The elements that there are.
        available: u64,
    },
    /// The program does not capture a vertex output of this name.
    #[error("the program captures no output `{name}`")]
    #[non_exhaustive]
    UnknownOutput {
        /// The name as it was given.
        name: String,
    },
    /// A vertex output was read as another type than it has.
    #[error("the output `{name}` has type {expected}, but was read as {given}")]
    #[non_exhaustive]
    OutputType {
        /// The output.
        name: String,
        /// Its type in the shader.
        expected: Type,
        /// The type that was asked for.
        given: String,
    },
    /// An argument contradicts another, or lies outside its resource.
    #[error("{reason}")]
    #[non_exhaustive]
    Invalid {
        /// Which, and how.
        reason: String,
    },
    /// The back end or the number of threads cannot be used.
    #[error("{reason}")]
    #[non_exhaustive]
    Setup {
        /// Which, and why.
        reason: String,
    },
    /// Something is larger than a fixed limit, or one of the [`crate::Limits`], allows.
    #[error("{what} is {value}, past the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is limited.
        what: &'static str,
        /// What was asked for.
        value: u64,
        /// The most that is allowed.
        limit: u64,
    },
    /// The system has no more memory to give.
    #[error("out of memory for {bytes} bytes")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocation that failed.
        bytes: usize,
    },
    /// A valid program cannot be turned into machine code, for instance because it is too large.
    #[error("the shader cannot be compiled: {reason}")]
    #[non_exhaustive]
    Codegen {
        /// Why.
        reason: String,
    },
    /// A shader invocation passed [`crate::Limits::loop_rounds`].
    #[error("a shader invocation ran more than the limit of {limit} loop rounds (`loop_rounds`)")]
    #[non_exhaustive]
    LoopRounds {
        /// The limit.
        limit: u32,
    },
    /// [`crate::Canceller::cancel`] was called.
    #[error("drawing was cancelled")]
    Cancelled,
    /// The time given to [`crate::Renderer::set_deadline`] has passed.
    #[error("drawing passed its deadline")]
    Deadline,
}

impl Error {
    pub(crate) fn invalid(reason: impl Into<String>) -> Error {
        Error::Invalid { reason: reason.into() }
    }
}

#[doc(hidden)]
impl From<runtime::Error> for Error {
    fn from(error: runtime::Error) -> Error {
        use runtime::Error::*;
        match error {
            UnknownBackend(_) | UnsupportedBackend(_) | ThreadCount(_) => {
                Error::Setup { reason: error.to_string() }
            }
            Limit { what, value, limit } => Error::Limit { what, value, limit },
            OutOfMemory(bytes) => Error::OutOfMemory { bytes },
            Invalid(reason) => Error::invalid(reason),
            Compile(reason) => Error::Codegen { reason },
        }
    }
}

#[doc(hidden)]
impl From<runtime::Fault> for Error {
    fn from(fault: runtime::Fault) -> Error {
        match fault {
            runtime::Fault::LoopBudget(limit) => Error::LoopRounds { limit },
            runtime::Fault::Cancelled => Error::Cancelled,
            runtime::Fault::Deadline => Error::Deadline,
            runtime::Fault::Failed(error) => error.into(),
        }
    }
}

/// A vector of zeros, or an error where the standard library would abort.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(length)
        .map_err(|()| Error::OutOfMemory { bytes: length.saturating_mul(size_of::<T>()) })
}
