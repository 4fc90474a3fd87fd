//! The stages of a program, and the sets and tables that they index.

use std::fmt;
use std::ops::{Index, IndexMut};

/// A shader stage. They are in the order of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    /// Runs once a vertex.
    Vertex,
    /// Runs once for each vertex of the patch that it makes, and sets how finely that is tessellated.
    TessControl,
    /// Runs once for each vertex that tessellation makes.
    TessEvaluation,
    /// Runs once a primitive, and emits the vertices of other primitives.
    Geometry,
    /// Runs once a fragment.
    Fragment,
    /// Runs in workgroups, outside the pipeline.
    Compute,
}

impl Stage {
    /// Every stage, in order.
    pub const ALL: [Self; 6] = [
        Self::Vertex,
        Self::TessControl,
        Self::TessEvaluation,
        Self::Geometry,
        Self::Fragment,
        Self::Compute,
    ];
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex",
            Self::TessControl => "tessellation control",
            Self::TessEvaluation => "tessellation evaluation",
            Self::Geometry => "geometry",
            Self::Fragment => "fragment",
            Self::Compute => "compute",
        })
    }
}

bitflags::bitflags! {
    /// A set of stages.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Stages: u8 {
        /// [`Stage::Vertex`]
        const VERTEX = 1 << Stage::Vertex as u8;
        /// [`Stage::TessControl`]
        const TESS_CONTROL = 1 << Stage::TessControl as u8;
        /// [`Stage::TessEvaluation`]
        const TESS_EVALUATION = 1 << Stage::TessEvaluation as u8;
        /// [`Stage::Geometry`]
        const GEOMETRY = 1 << Stage::Geometry as u8;
        /// [`Stage::Fragment`]
        const FRAGMENT = 1 << Stage::Fragment as u8;
        /// [`Stage::Compute`]
        const COMPUTE = 1 << Stage::Compute as u8;
    }
}

impl Stages {
    /// Whether `stage` is in the set.
    pub fn has(self, stage: Stage) -> bool {
        self.contains(stage.into())
    }

    /// The stages in the set, in order.
    pub fn members(self) -> impl Iterator<Item = Stage> {
        Stage::ALL.into_iter().filter(move |&stage| self.has(stage))
    }
}

impl From<Stage> for Stages {
    fn from(stage: Stage) -> Self {
        Self::from_bits_retain(1 << stage as u8)
    }
}

/// One `T` for each stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PerStage<T>([T; Stage::ALL.len()]);

impl<T> PerStage<T> {
    /// The table with `entry(stage)` for each stage.
    pub fn from_fn(entry: impl FnMut(Stage) -> T) -> Self {
        Self(Stage::ALL.map(entry))
    }

    /// Each stage with its entry, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Stage, &T)> + Clone {
        Stage::ALL.into_iter().zip(&self.0)
    }
}

impl<T> PerStage<Option<T>> {
    /// The entries that are there, in order.
    pub fn present(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        self.0.iter().flatten()
    }
}

impl<T> Index<Stage> for PerStage<T> {
    type Output = T;

    fn index(&self, stage: Stage) -> &T {
        &self.0[stage as usize]
    }
}

impl<T> IndexMut<Stage> for PerStage<T> {
    fn index_mut(&mut self, stage: Stage) -> &mut T {
        &mut self.0[stage as usize]
    }
}
