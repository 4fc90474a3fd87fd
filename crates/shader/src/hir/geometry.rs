//! What a geometry shader takes and gives.

use quadrille_types::{Primitive, Topology};

/// The layout of a geometry shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GeometryLayout {
    /// What each run takes.
    pub input: InputPrimitive,
    /// What its vertices make.
    pub output: OutputPrimitive,
    /// Vertices that a run emits after this many are dropped.
    pub max_vertices: u32,
    /// The runs for each primitive: at least 1.
    pub invocations: u32,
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
    /// What a geometry shader is given of a topology. None takes quadrilaterals or polygons.
    pub fn of(topology: Topology) -> Option<Self> {
        Some(match (Primitive::from(topology), topology.has_adjacency()) {
            _ if matches!(topology, Topology::Quads | Topology::QuadStrip | Topology::Polygon) => {
                return None;
            }
            (Primitive::Point, _) => Self::Points,
            (Primitive::Line, false) => Self::Lines,
            (Primitive::Line, true) => Self::LinesAdjacency,
            (Primitive::Triangle, false) => Self::Triangles,
            (Primitive::Triangle, true) => Self::TrianglesAdjacency,
        })
    }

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

impl OutputPrimitive {
    /// How the vertices of one strip make primitives.
    pub fn topology(self) -> Topology {
        match self {
            Self::Points => Topology::Points,
            Self::LineStrip => Topology::LineStrip,
            Self::TriangleStrip => Topology::TriangleStrip,
        }
    }
}
