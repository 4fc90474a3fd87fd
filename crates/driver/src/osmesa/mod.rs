//! OSMesa, as of Mesa 11.2: desktop OpenGL on a single buffer in the program's own memory.

mod names;

mod buffer;

mod context;

mod entry;
#[cfg(test)]
mod tests;

/// OSMesa has no error codes, so a failure is only a reason for `QUADRILLE_LOG`.
type Result<T = ()> = std::result::Result<T, std::borrow::Cow<'static, str>>;
