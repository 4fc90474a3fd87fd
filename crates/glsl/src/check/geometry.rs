//! The layout of a geometry shader, and the length that it gives to the inputs.

use super::Checker;
use super::implicit::Unsized;
use super::qualifiers::Written;
use super::scope::Root;
use crate::Span;
use crate::diagnostic::Checked;
use crate::hir::{InputPrimitive, OutputPrimitive, Storage, Type};
use crate::link::PartialGeometry;
use crate::resources::MAX_GEOMETRY_OUTPUT_VERTICES;

impl Checker<'_> {
    /// `layout(...) in;` and `layout(...) out;`
    pub(super) fn geometry_layout(&mut self, written: &Written, is_input: bool, span: Span) -> Checked<()> {
        if let (true, [_, second, ..]) = (is_input, written.layout) {
            return self.fail(second.name.span, "the layout of the input has one qualifier: its primitive");
        }
        let last_count = written.layout.iter().rposition(|item| item.value.is_some());
        for (at, item) in written.layout.iter().enumerate() {
            let mut said = PartialGeometry::default();
            match (&*self.layout_name(item), item.value, is_input) {
                ("points", None, true) => said.input = Some(InputPrimitive::Points),
                ("lines", None, true) => said.input = Some(InputPrimitive::Lines),
                ("lines_adjacency", None, true) => said.input = Some(InputPrimitive::LinesAdjacency),
                ("triangles", None, true) => said.input = Some(InputPrimitive::Triangles),
                ("triangles_adjacency", None, true) => said.input = Some(InputPrimitive::TrianglesAdjacency),
                ("points", None, false) => said.output = Some(OutputPrimitive::Points),
                ("line_strip", None, false) => said.output = Some(OutputPrimitive::LineStrip),
                ("triangle_strip", None, false) => said.output = Some(OutputPrimitive::TriangleStrip),
                ("max_vertices", Some(count @ ..=MAX_GEOMETRY_OUTPUT_VERTICES), false) => {
                    said.max_vertices = Some(count)
                }
                ("max_vertices", Some(_), false) => {
                    return self.fail(
                        item.name.span,
                        format!("`max_vertices` is at most {MAX_GEOMETRY_OUTPUT_VERTICES}"),
                    );
                }
                _ => return self.bad_layout(item, if is_input { "`in`" } else { "`out`" }),
            }
            // From GLSL 4.20 on, a later value in the same declaration replaces an earlier one.
            if self.language.has_420pack() && said.max_vertices.is_some() && Some(at) != last_count {
                continue;
            }
            let is_first_input = self.linkage.geometry.input.is_none();
            if let Err(what) = self.linkage.geometry.join(said) {
                return self.fail(item.name.span, format!("another {what} was declared before"));
            }
            if let Some(input) = said.input.filter(|_| is_first_input) {
                self.size_earlier_inputs(input.vertices(), span)?;
            }
        }
        Ok(())
    }

    fn agree_on_vertices(&mut self, count: u32, span: Span) -> Checked<()> {
        match *self.input_vertices.get_or_insert(count) {
            earlier if earlier != count => self.fail(
                span,
                format!("this gives the inputs {count} vertices, and an earlier declaration {earlier}"),
            ),
            _ => Ok(()),
        }
    }

    fn size_earlier_inputs(&mut self, count: u32, span: Span) -> Checked<()> {
        self.agree_on_vertices(count, span)?;
        let inputs = self
            .module
            .globals
            .iter()
            .filter(|(_, global)| global.storage == Storage::Input && self.is_unsized(global.ty));
        for id in inputs.map(|(id, _)| id).collect::<Vec<_>>() {
            if let Some(&used) =
                self.least_lengths.get(&Unsized::Variable(Root::Global(id))).filter(|&&used| used > count)
            {
                let name = &self.module[id].name;
                return self.fail(
                    span,
                    format!("the primitive has {count} vertices, but `{name}[{}]` has been used", used - 1),
                );
            }
            let element = self.module.types.split_array(self.module[id].ty).0;
            self.module.globals[id].ty = self.array_of(element, count, span)?;
        }
        Ok(())
    }

    /// The type of a geometry shader's input that is declared as `ty`.
    pub(super) fn size_input(&mut self, ty: Type, span: Span) -> Checked<Type> {
        match (self.module.types.split_array(ty), self.linkage.geometry.input) {
            ((_, None), _) => self.fail(
                span,
                "an input of a geometry shader must be an array, with an element for each vertex",
            ),
            ((element, Some(0)), Some(input)) => self.array_of(element, input.vertices(), span),
            ((_, Some(0)), None) => Ok(ty),
            ((_, Some(length)), _) => self.agree_on_vertices(length, span).map(|()| ty),
        }
    }
}
