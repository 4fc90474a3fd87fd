//! How a sequence of vertices makes primitives.

/// How a sequence of vertices makes primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Each vertex is a square.
    Points,
    /// Each pair is a line.
    Lines,
    /// Each vertex is joined to the one before.
    LineStrip,
    /// A line strip whose last vertex is joined to its first.
    LineLoop,
    /// Each three are a triangle.
    Triangles,
    /// Each vertex makes a triangle with the two before.
    TriangleStrip,
    /// Each vertex makes a triangle with the one before and the first.
    TriangleFan,
    /// Each four are a convex quadrilateral.
    #[doc(hidden)]
    Quads,
    /// Each pair makes a quadrilateral with the pair before.
    #[doc(hidden)]
    QuadStrip,
    /// All are one convex polygon.
    #[doc(hidden)]
    Polygon,
    /// Each four are a line between its two neighbours.
    LinesAdjacency,
    /// A line strip with a neighbour at each end.
    LineStripAdjacency,
    /// Each six are a triangle's corners, each followed by the neighbour beyond the edge that it starts.
    TrianglesAdjacency,
    /// A triangle strip of the even vertices, whose neighbours are the odd ones.
    TriangleStripAdjacency,
    /// Each so many vertices are a patch, for the tessellation shaders.
    Patches,
}

/// How a draw's vertices make patches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patches {
    /// In each patch.
    pub vertices: u32,
    /// The levels of tessellation, for a program without a control shader.
    pub outer: [f32; 4],
    pub inner: [f32; 2],
}

impl Default for Patches {
    fn default() -> Self {
        Patches { vertices: 3, outer: [1.0; 4], inner: [1.0; 2] }
    }
}

/// What is rasterised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Point,
    Line,
    Triangle,
}

impl Primitive {
    pub fn vertices(self) -> usize {
        self as usize + 1
    }
}

impl From<Topology> for Primitive {
    fn from(topology: Topology) -> Primitive {
        use Topology::*;
        match topology {
            Points | Patches => Primitive::Point,
            Lines | LineStrip | LineLoop | LinesAdjacency | LineStripAdjacency => Primitive::Line,
            Triangles | TriangleStrip | TriangleFan | Quads | QuadStrip | Polygon => Primitive::Triangle,
            TrianglesAdjacency | TriangleStripAdjacency => Primitive::Triangle,
        }
    }
}

/// The vertex of a primitive whose flat varyings it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ProvokingVertex {
    First,
    #[default]
    Last,
}

/// In these methods a quadrilateral counts as two triangles, a polygon as a fan, and each vertex of a patch as a
/// point.
#[doc(hidden)]
impl Topology {
    /// The primitives that `vertices` make.
    pub fn primitive_count(self, vertices: u32) -> u32 {
        use Topology::*;
        match self {
            Points | Patches => vertices,
            Lines => vertices / 2,
            LineStrip => vertices.saturating_sub(1),
            LineLoop if vertices < 2 => 0,
            LineLoop => vertices,
            Triangles => vertices / 3,
            TriangleStrip | TriangleFan | Polygon => vertices.saturating_sub(2),
            Quads => vertices / 4 * 2,
            QuadStrip => (vertices & !1).saturating_sub(2),
            LinesAdjacency => vertices / 4,
            LineStripAdjacency => vertices.saturating_sub(3),
            TrianglesAdjacency => vertices / 6,
            TriangleStripAdjacency => (vertices / 2).saturating_sub(2),
        }
    }

    pub fn has_adjacency(self) -> bool {
        use Topology::*;
        matches!(self, LinesAdjacency | LineStripAdjacency | TrianglesAdjacency | TriangleStripAdjacency)
    }

    /// The corners of primitive `i` of `vertices`, of which the first [`Primitive::vertices`] count. Triangles
    /// keep their winding, and the provoking vertex is where its name says.
    #[inline(always)]
    pub fn corners(self, vertices: u32, i: u32, provoking: ProvokingVertex) -> [u32; 3] {
        use ProvokingVertex::{First, Last};
        use Topology::*;
        let odd = i % 2;
        match (self, provoking) {
            (Points | Patches, _) => [i; 3],
            (Lines, _) => [2 * i, 2 * i + 1, 0],
            (LineStrip, _) => [i, i + 1, 0],
            (LineLoop, _) => [i, (i + 1) % vertices, 0],
            (LinesAdjacency, _) => [4 * i + 1, 4 * i + 2, 0],
            (LineStripAdjacency, _) => [i + 1, i + 2, 0],
            (Triangles, _) => [3 * i, 3 * i + 1, 3 * i + 2],
            (TrianglesAdjacency, _) => [6 * i, 6 * i + 2, 6 * i + 4],
            // Every other triangle of a strip is turned over, so that all wind alike.
            (TriangleStrip, Last) => [i + odd, i + 1 - odd, i + 2],
            (TriangleStrip, First) => [i, i + 1 + odd, i + 2 - odd],
            (TriangleStripAdjacency, Last) => [2 * (i + odd), 2 * (i + 1 - odd), 2 * (i + 2)],
            (TriangleStripAdjacency, First) => [2 * i, 2 * (i + 1 + odd), 2 * (i + 2 - odd)],
            // A polygon's first vertex provokes under both conventions, and a fan's under neither.
            (TriangleFan, Last) | (Polygon, First) => [0, i + 1, i + 2],
            (TriangleFan, First) | (Polygon, Last) => [i + 1, i + 2, 0],
            (Quads, Last) => [[0, 1, 3], [1, 2, 3]][odd as usize].map(|corner| 2 * (i - odd) + corner),
            (Quads, First) => [[0, 1, 2], [0, 2, 3]][odd as usize].map(|corner| 2 * (i - odd) + corner),
            (QuadStrip, Last) => [[0, 1, 3], [2, 0, 3]][odd as usize].map(|corner| i - odd + corner),
            (QuadStrip, First) => [[0, 1, 3], [0, 3, 2]][odd as usize].map(|corner| i - odd + corner),
        }
    }

    /// A bit for each of the [`Topology::corners`] of a triangle that starts an edge of its polygon, rather
    /// than a diagonal.
    pub fn outer_edges(self, vertices: u32, i: u32, provoking: ProvokingVertex) -> u8 {
        use ProvokingVertex::{First, Last};
        let odd = i as usize % 2;
        let (is_first, is_last) = (u8::from(i == 0), u8::from(i + 3 == vertices));
        match (self, provoking) {
            (Topology::Quads, Last) => [0b101, 0b011][odd],
            (Topology::QuadStrip, Last) => [0b011, 0b101][odd],
            (Topology::Quads | Topology::QuadStrip, First) => [0b011, 0b110][odd],
            (Topology::Polygon, First) => is_first | 0b010 | is_last << 2,
            (Topology::Polygon, Last) => 0b001 | is_last << 1 | is_first << 2,
            _ => 0b111,
        }
    }

    /// Whether edge flags apply: in strips and fans every edge is a boundary.
    pub fn has_edge_flags(self) -> bool {
        matches!(self, Topology::Triangles | Topology::Quads | Topology::Polygon)
    }

    /// What a geometry shader is given of primitive `i`: the first four for a line, and all for a triangle.
    /// The topology has adjacency.
    pub fn corners_with_adjacency(self, vertices: u32, i: u32) -> [u32; 6] {
        let from = |first: u32| std::array::from_fn(|corner| first.wrapping_add(corner as u32));
        match self {
            Topology::LinesAdjacency => from(4 * i),
            Topology::TrianglesAdjacency => from(6 * i),
            Topology::TriangleStripAdjacency => {
                // OpenGL 3.3, table 2.4.
                let first = 2 * i;
                let before = if i == 0 { 1 } else { first - 2 };
                let after = first + if i + 1 == self.primitive_count(vertices) { 5 } else { 6 };
                match i % 2 {
                    0 => [first, before, first + 2, after, first + 4, first + 3],
                    _ => [first + 2, before, first, first + 3, first + 4, after],
                }
            }
            _ => from(i),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOTH: [ProvokingVertex; 2] = [ProvokingVertex::First, ProvokingVertex::Last];

    fn outline(topology: Topology, vertices: u32, provoking: ProvokingVertex) -> Vec<[u32; 2]> {
        let mut edges = Vec::new();
        for i in 0..topology.primitive_count(vertices) {
            let corners = topology.corners(vertices, i, provoking);
            let outer = (0..3).filter(|edge| topology.outer_edges(vertices, i, provoking) >> edge & 1 != 0);
            edges.extend(outer.map(|edge| [corners[edge], corners[(edge + 1) % 3]]));
        }
        edges.sort_unstable();
        edges
    }

    #[test]
    fn the_outer_edges_go_once_round_each_polygon() {
        for provoking in BOTH {
            assert_eq!(outline(Topology::Quads, 7, provoking), [[0, 1], [1, 2], [2, 3], [3, 0]]);
            assert_eq!(outline(Topology::QuadStrip, 5, provoking), [[0, 1], [1, 3], [2, 0], [3, 2]]);
            assert_eq!(outline(Topology::Polygon, 3, provoking), [[0, 1], [1, 2], [2, 0]]);
            assert_eq!(outline(Topology::Polygon, 5, provoking), [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]);
        }
    }

    /// OpenGL 3.3's compatibility profile, table 2.15, for the fourth triangle.
    #[test]
    fn the_provoking_vertex_is_the_one_that_the_specification_names() {
        let table = [
            (Topology::Triangles, [9, 11]),
            (Topology::TriangleStrip, [3, 5]),
            (Topology::TriangleFan, [4, 5]),
            (Topology::Quads, [4, 7]),
            (Topology::QuadStrip, [2, 5]),
            (Topology::Polygon, [0, 0]),
            (Topology::TrianglesAdjacency, [18, 22]),
            (Topology::TriangleStripAdjacency, [6, 10]),
        ];
        for (topology, expected) in table {
            let [first, last] = BOTH.map(|provoking| topology.corners(24, 3, provoking));
            assert_eq!([first[0], last[2]], expected, "{topology:?}");
        }
    }

    #[test]
    fn a_strip_with_adjacency_takes_its_neighbours_from_the_triangles_beside() {
        let strip = |vertices, i| Topology::TriangleStripAdjacency.corners_with_adjacency(vertices, i);
        assert_eq!(strip(6, 0), [0, 1, 2, 5, 4, 3]);
        assert_eq!(
            [0, 1, 2].map(|i| strip(10, i)),
            [[0, 1, 2, 6, 4, 3], [4, 0, 2, 5, 6, 8], [4, 2, 6, 9, 8, 7]]
        );
    }
}
