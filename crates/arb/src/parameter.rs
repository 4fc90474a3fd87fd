//! The vectors of state that a program can bind (`ARB_vertex_program`, tables X.3.1 to X.3.8).

/// One vector of four floats that is constant for a draw. Every index in it is within its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parameter {
    /// The bits of a constant.
    Constant([u32; 4]),
    /// `program.env[n]`
    Env(u16),
    /// `program.local[n]`
    Local(u16),
    /// `state.material`, for one of its colours.
    Material(Face, Color),
    /// `state.material.emission`
    Emission(Face),
    /// `state.material.shininess`: the exponent, 0, 0, 1.
    Shininess(Face),
    /// `state.light[n]`
    Light(u8, LightProperty),
    /// `state.lightmodel.ambient`
    LightModelAmbient,
    /// `state.lightmodel.scenecolor`, whose alpha is that of the diffuse material.
    SceneColor(Face),
    /// `state.lightprod[n]`, whose alpha is that of the material.
    LightProduct(u8, Face, Color),
    /// `state.texgen[unit].eye`, for the coordinate s, t, r or q.
    EyePlane(u8, u8),
    /// `state.texgen[unit].object`, for the coordinate s, t, r or q.
    ObjectPlane(u8, u8),
    /// `state.texenv[n].color`
    TexEnvColor(u8),
    /// `state.fog.color`
    FogColor,
    /// `state.fog.params`: density, start, end, and `1 / (end - start)`.
    FogParams,
    /// `state.clip[n].plane`
    ClipPlane(u8),
    /// `state.point.size`: the size, its minimum, its maximum, and the fade threshold.
    PointSize,
    /// `state.point.attenuation`: the three coefficients, and 1.
    PointAttenuation,
    /// `state.depth.range`: near, far, their difference, and 1.
    DepthRange,
    /// A row of `state.matrix`.
    MatrixRow(Matrix, Modifier, u8),
    /// In x and y, the bounds of a fragment's colour before fog: 0 and 1, or infinite if clamping is off.
    ColorBounds,
}

/// The side of a polygon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Face {
    /// `front`, which is the default.
    Front,
    /// `back`
    Back,
}

/// The colours that both lights and materials have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Color {
    /// `ambient`
    Ambient,
    /// `diffuse`
    Diffuse,
    /// `specular`
    Specular,
}

/// A vector of a light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LightProperty {
    /// One of its colours.
    Color(Color),
    /// `position`, in eye coordinates.
    Position,
    /// `attenuation`: the three coefficients, and the spot exponent.
    Attenuation,
    /// `spot.direction`, and the cosine of the cutoff.
    SpotDirection,
    /// `half`: the half-angle vector for an infinite light and viewer, and 1.
    Half,
}

/// A matrix of `state.matrix`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matrix {
    /// `modelview`
    ModelView,
    /// `projection`
    Projection,
    /// `mvp`
    ModelViewProjection,
    /// `texture[n]`
    Texture(u8),
    /// `program[n]`
    Program(u8),
}

/// What is done to a matrix before a row is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modifier {
    /// `inverse` or `invtrans`
    pub inverse: bool,
    /// `transpose` or `invtrans`
    pub transpose: bool,
}
