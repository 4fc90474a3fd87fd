//! The layouts that stand alone, and say something of the whole stage.

use super::Checker;
use super::qualifiers::{LayoutItem, Slot, Written};
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{
    BLEND_EQUATIONS, Domain, InputPrimitive, OutputPrimitive, Spacing, Storage, TessellationLayout, Winding,
};
use crate::link::PartialGeometry;
use crate::resources::{
    MAX_GEOMETRY_INVOCATIONS, MAX_GEOMETRY_OUTPUT_VERTICES, MAX_PATCH_VERTICES, MAX_WORKGROUP_INVOCATIONS,
    MAX_WORKGROUP_SIZE,
};
use crate::syntax::ast;
use crate::syntax::keyword::StorageKeyword;
use crate::{Effects, Span, Stage, feature};

impl Checker<'_> {
    /// A `layout` with a storage qualifier, and no variable.
    pub(super) fn layout_defaults(&mut self, qualifiers: &[ast::Qualifier], span: Span) -> Checked<()> {
        use StorageKeyword::{Buffer, In, Out, Uniform};
        let mut written = self.written(qualifiers);
        let Some(keyword @ (Uniform | Buffer | In | Out)) =
            written.storage.filter(|_| written.has(Slot::Layout) && self.scopes.is_global())
        else {
            let error = Diagnostic::error("qualifiers without a declaration").at(span);
            let note =
                "only a `layout` with `uniform`, `buffer`, `in` or `out` stands alone, at global scope";
            return self.reject(error.note(note));
        };
        self.allow_only(&written, &[Slot::Layout, Slot::Storage], "a default layout")?;
        match (keyword, self.language.stage) {
            (Uniform, _)
                if written.layout.iter().any(|item| item.name == "offset")
                    && self.language.has(feature::ATOMIC_COUNTERS) =>
            {
                // Drivers take the layout of atomic counters without their type, and it changes nothing.
                self.variable_layout(&mut written, Storage::Uniform, self.output_defaults, "a default layout")
                    .map(drop)
            }
            (Uniform, _) => self.set_block_defaults(&written, Storage::Uniform, span),
            (Buffer, _) => self.set_block_defaults(&written, Storage::Buffer, span),
            (In, Stage::Compute) => self.workgroup_layout(&written, span),
            (In, _) => {
                if let ([_, second, ..], false) =
                    (&written.layout[..], self.language.has(feature::GEOMETRY_INSTANCES))
                    && self.language.stage == Stage::Geometry
                {
                    return self
                        .fail(second.span, "the layout of the input has one qualifier: its primitive");
                }
                written.layout.iter().try_for_each(|item| self.input_layout(item, span))
            }
            _ => {
                self.set_output_defaults(&mut written, span)?;
                written.layout.iter().try_for_each(|item| self.output_layout(item, span))
            }
        }
    }

    fn input_layout(&mut self, item: &LayoutItem, span: Span) -> Checked<()> {
        use Stage::{Fragment, Geometry, TessEvaluation};
        let (mut geometry, mut patch) = (PartialGeometry::default(), TessellationLayout::default());
        match (self.language.stage, &*item.name, item.value) {
            (TessEvaluation, "triangles", None) => patch.domain = Some(Domain::Triangles),
            (TessEvaluation, "quads", None) => patch.domain = Some(Domain::Quads),
            (TessEvaluation, "isolines", None) => patch.domain = Some(Domain::Isolines),
            (TessEvaluation, "equal_spacing", None) => patch.spacing = Some(Spacing::Equal),
            (TessEvaluation, "fractional_even_spacing", None) => {
                patch.spacing = Some(Spacing::FractionalEven)
            }
            (TessEvaluation, "fractional_odd_spacing", None) => patch.spacing = Some(Spacing::FractionalOdd),
            (TessEvaluation, "cw", None) => patch.winding = Some(Winding::Clockwise),
            (TessEvaluation, "ccw", None) => patch.winding = Some(Winding::CounterClockwise),
            (TessEvaluation, "point_mode", None) => patch.point_mode = true,
            (Geometry, "points", None) => geometry.input = Some(InputPrimitive::Points),
            (Geometry, "lines", None) => geometry.input = Some(InputPrimitive::Lines),
            (Geometry, "lines_adjacency", None) => geometry.input = Some(InputPrimitive::LinesAdjacency),
            (Geometry, "triangles", None) => geometry.input = Some(InputPrimitive::Triangles),
            (Geometry, "triangles_adjacency", None) => {
                geometry.input = Some(InputPrimitive::TrianglesAdjacency)
            }
            (Geometry, "invocations", Some(_)) if self.language.has(feature::GEOMETRY_INSTANCES) => {
                geometry.invocations = Some(self.layout_within(item, 1..=MAX_GEOMETRY_INVOCATIONS)?)
            }
            (Fragment, "early_fragment_tests", None) if self.language.has(feature::IMAGES) => {
                self.module.effects |= Effects::EARLY_TESTS
            }
            _ => return self.bad_layout(item, "`in`"),
        }
        self.join_layouts(geometry, patch, item, span)
    }

    fn output_layout(&mut self, item: &LayoutItem, span: Span) -> Checked<()> {
        use Stage::{Fragment, Geometry, TessControl};
        let (mut geometry, mut patch) = (PartialGeometry::default(), TessellationLayout::default());
        match (self.language.stage, &*item.name, item.value) {
            (TessControl, "vertices", Some(_)) => {
                patch.vertices = Some(self.layout_within(item, 1..=MAX_PATCH_VERTICES)?)
            }
            (Geometry, "points", None) => geometry.output = Some(OutputPrimitive::Points),
            (Geometry, "line_strip", None) => geometry.output = Some(OutputPrimitive::LineStrip),
            (Geometry, "triangle_strip", None) => geometry.output = Some(OutputPrimitive::TriangleStrip),
            (Geometry, "max_vertices", Some(_)) => {
                geometry.max_vertices = Some(self.layout_within(item, 0..=MAX_GEOMETRY_OUTPUT_VERTICES)?)
            }
            (Fragment, name, None) if let Some(equations) = blend_support(name) => {
                self.require(feature::ADVANCED_BLENDING, "advanced blending", item.span)?;
                self.module.blend_support |= equations;
            }
            _ => return self.bad_layout(item, "`out`"),
        }
        self.join_layouts(geometry, patch, item, span)
    }

    fn join_layouts(
        &mut self,
        geometry: PartialGeometry,
        patch: TessellationLayout,
        item: &LayoutItem,
        span: Span,
    ) -> Checked<()> {
        let before = self.declared_vertices();
        if let Err(what) = self.linkage.geometry.join(geometry).and(self.module.tessellation.join(patch)) {
            return self.fail(item.span, format!("another {what} was declared before"));
        }
        match (before, self.declared_vertices()) {
            (None, Some(count)) => self.size_earlier_arrays(count, span),
            _ => Ok(()),
        }
    }

    fn workgroup_layout(&mut self, written: &Written, span: Span) -> Checked<()> {
        let mut size = [1; 3];
        for item in &written.layout {
            let axes = ["local_size_x", "local_size_y", "local_size_z"];
            let Some(axis) = axes.iter().position(|&name| name == item.name) else {
                return self.bad_layout(item, "`in`");
            };
            size[axis] = self.layout_within(item, 1..=MAX_WORKGROUP_SIZE[axis])?;
        }
        if size.into_iter().fold(1, u32::saturating_mul) > MAX_WORKGROUP_INVOCATIONS {
            return self
                .fail(span, format!("a workgroup has at most {MAX_WORKGROUP_INVOCATIONS} invocations"));
        }
        if *self.module.workgroup_size.get_or_insert(size) != size {
            return self.fail(span, "another size of the workgroup was declared before");
        }
        Ok(())
    }
}

/// The bits of the equations that the qualifier `name` allows.
fn blend_support(name: &str) -> Option<u16> {
    match name.strip_prefix("blend_support_")? {
        "all_equations" => Some((1 << BLEND_EQUATIONS.len()) - 1),
        equation => BLEND_EQUATIONS.iter().position(|&known| known == equation).map(|bit| 1 << bit),
    }
}
