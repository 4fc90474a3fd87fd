//! What the two tessellation stages say of the patch.

/// The layout of one tessellation stage, or of both together. Each shader may say a part of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TessellationLayout {
    /// The vertices in the patch that the control shader makes.
    pub vertices: Option<u32>,
    /// What is tessellated.
    pub domain: Option<Domain>,
    /// How an edge is divided.
    pub spacing: Option<Spacing>,
    /// Which way the triangles turn.
    pub winding: Option<Winding>,
    /// Whether each vertex becomes a point.
    pub point_mode: bool,
}

impl TessellationLayout {
    /// Adds what `other` says.
    ///
    /// # Errors
    /// With the name of what they disagree on.
    pub fn join(&mut self, other: Self) -> Result<(), &'static str> {
        fn agree<T: Copy + PartialEq>(own: &mut Option<T>, other: Option<T>) -> bool {
            other.is_none_or(|other| *own.get_or_insert(other) == other)
        }
        self.point_mode |= other.point_mode;
        let parts = [
            (agree(&mut self.vertices, other.vertices), "number of `vertices`"),
            (agree(&mut self.domain, other.domain), "primitive mode"),
            (agree(&mut self.spacing, other.spacing), "spacing"),
            (agree(&mut self.winding, other.winding), "vertex order"),
        ];
        parts.into_iter().try_for_each(|(agrees, what)| agrees.then_some(()).ok_or(what))
    }
}

/// The shape that tessellation divides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// `triangles`
    Triangles,
    /// `quads`
    Quads,
    /// `isolines`
    Isolines,
}

/// How tessellation divides an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Spacing {
    /// `equal_spacing`
    #[default]
    Equal,
    /// `fractional_even_spacing`
    FractionalEven,
    /// `fractional_odd_spacing`
    FractionalOdd,
}

/// The order of the vertices of tessellation's triangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Winding {
    /// `ccw`
    #[default]
    CounterClockwise,
    /// `cw`
    Clockwise,
}
