//! How much a program may use. The limits are the same for both targets.

/// Instructions of all kinds. Texture instructions and indirections have no lower limit of their own.
pub const MAX_INSTRUCTIONS: u32 = 16384;
/// Variables declared with `TEMP`.
pub const MAX_TEMPORARIES: u32 = 256;
/// Distinct state vectors and constants. The uniforms that options add must fit beside them.
pub const MAX_PARAMETERS: u32 = quadrille_shader::resources::MAX_UNIFORM_VECTORS / 2;
/// Distinct attributes. Vertex programs have as many generic ones, which exclude their conventional twins.
pub const MAX_ATTRIBUTES: u32 = quadrille_shader::resources::MAX_DESKTOP_ATTRIBUTES;
/// Variables declared with `ADDRESS`, in a vertex program.
pub const MAX_ADDRESS_REGISTERS: u32 = 4;
/// The elements of `program.env`.
pub const MAX_ENV_PARAMETERS: u32 = 256;
/// The elements of `program.local`.
pub const MAX_LOCAL_PARAMETERS: u32 = MAX_PARAMETERS;
/// The elements of `state.matrix.program`.
pub const MAX_PROGRAM_MATRICES: u32 = 8;
