//! What linking must know of a shader besides its typed tree.

use rustc_hash::FxHashSet;

use crate::hir::{
    ExprId, FragCoordLayout, FunctionId, GeometryLayout, Global, InputPrimitive, OutputPrimitive, Storage,
};
use crate::usage::Usages;
use crate::{Span, Stage};

#[derive(Default)]
pub(crate) struct Linkage {
    pub usages: Usages,
    /// The functions that were made for calls of built-in ones. No other shader can call them.
    pub instances: FxHashSet<FunctionId>,
    /// Its global `const` variables, which the tree has only as their values.
    pub constants: Vec<(String, ExprId)>,
    pub geometry: PartialGeometry,
    /// Whether it has what only the merge completes: a subroutine type, or `length()` of an array whose
    /// length is implicit.
    pub needs_merge: bool,
    /// The first fault that drivers report only when they link.
    pub deferred: Option<(Span, String)>,
    /// The layout of `gl_FragCoord`, if it is redeclared.
    pub frag_coord: Option<FragCoordLayout>,
    /// The same for `gl_FragDepth`.
    pub frag_depth: Option<&'static str>,
    /// The members of the input and of the output `gl_PerVertex`, where they are redeclared.
    pub per_vertex_in: Option<Vec<String>>,
    pub per_vertex_out: Option<Vec<String>>,
}

/// Whether `global` has an element for each of the vertices that the stage's layout counts.
pub(crate) fn sized_by_layout(stage: Stage, global: &Global) -> bool {
    matches!(
        (stage, global.storage),
        (Stage::Geometry, Storage::Input) | (Stage::TessControl, Storage::Output)
    ) && !global.qualifiers.patch
}

/// What has been said of a geometry stage's layout. Each of its shaders may say a part.
#[derive(Clone, Copy, Default)]
pub(crate) struct PartialGeometry {
    pub input: Option<InputPrimitive>,
    pub output: Option<OutputPrimitive>,
    pub max_vertices: Option<u32>,
    pub invocations: Option<u32>,
}

const INPUT: &str = "input primitive";
const OUTPUT: &str = "output primitive";
const MAX_VERTICES: &str = "`max_vertices`";

/// Takes `other` if `own` is not set. Whether they do not contradict each other.
pub(super) fn agree<T: Copy + PartialEq>(own: &mut Option<T>, other: Option<T>) -> bool {
    other.is_none_or(|other| *own.get_or_insert(other) == other)
}

impl PartialGeometry {
    /// Adds what `other` says, or names what they disagree on.
    pub fn join(&mut self, other: Self) -> Result<(), &'static str> {
        let parts = [
            (agree(&mut self.input, other.input), INPUT),
            (agree(&mut self.output, other.output), OUTPUT),
            (agree(&mut self.max_vertices, other.max_vertices), MAX_VERTICES),
            (agree(&mut self.invocations, other.invocations), "number of `invocations`"),
        ];
        parts.into_iter().try_for_each(|(agrees, what)| agrees.then_some(()).ok_or(what))
    }

    /// The whole layout, or the name of what it lacks.
    pub fn complete(self) -> Result<GeometryLayout, &'static str> {
        Ok(GeometryLayout {
            input: self.input.ok_or(INPUT)?,
            output: self.output.ok_or(OUTPUT)?,
            max_vertices: self.max_vertices.ok_or(MAX_VERTICES)?,
            invocations: self.invocations.unwrap_or(1),
        })
    }
}
