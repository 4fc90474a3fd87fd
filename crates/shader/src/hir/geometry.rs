//! What a geometry shader takes and gives.

/// The layout of a geometry shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GeometryLayout {
    /// What each run takes.
    pub input: InputPrimitive,
    /// What its vertices make.
    pub output: OutputPrimitive,
    /// Vertices that a run emits after this many are dropped.
    pub max_vertices: u32,
}

/// The primitive that a geometry shader takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InputPrimitive {
    /// `points`
    Points,
    /// `lines`
    Lines,
    /// `lines_adjacency`
    LinesAdjacency,
    /// `triangles`
    Triangles,
    /// `triangles_adjacency`
    TrianglesAdjacency,
}

impl InputPrimitive {
    /// The number of vertices in one.
    pub fn vertices(self) -> u32 {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles => 3,
            Self::LinesAdjacency => 4,
            Self::TrianglesAdjacency => 6,
        }
    }
}

/// The primitives that a geometry shader gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OutputPrimitive {
    /// `points`
    Points,
    /// `line_strip`
    LineStrip,
    /// `triangle_strip`
    TriangleStrip,
}
