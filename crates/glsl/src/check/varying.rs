//! The members of `in` and `out` blocks, and the components of a location.

use super::Checker;
use super::block::Members;
use super::capture::OutputLayout;
use super::interface::VariableLayout;
use super::qualifiers::Written;
use crate::diagnostic::Checked;
use crate::hir::{Field, Global, Qualifiers, Type};
use crate::resources::MAX_FEEDBACK_BUFFERS;
use crate::syntax::ast;
use crate::{Span, feature};

impl Checker<'_> {
    /// Gives the members what they inherit, and `global` its own layout.
    pub(super) fn varying_members(
        &mut self,
        block: &ast::Block,
        outer: &mut Written,
        global: &mut Global,
    ) -> Checked<Members> {
        let storage = global.storage;
        let layout = self.variable_layout(outer, storage, self.output_defaults, "an `in` or `out` block")?;
        if layout.component.is_some() {
            return self.fail(global.span, "a block cannot have a `component`");
        }
        global.location = layout.location;
        global.qualifiers =
            Qualifiers { patch: outer.is_patch(), stream: layout.output.stream, ..global.qualifiers };
        let (mut members, mut next, mut has_member_location) = (Members::new(), layout, false);
        for member in &block.members {
            let (mut written, base) = self.member_head(member, outer)?;
            let inherited = OutputLayout { offset: None, ..layout.output };
            let own = self.interface_qualifiers(&mut written, storage, inherited)?;
            self.check_member_layout(own, inherited, member.ty.span)?;
            has_member_location |= own.location.is_some();
            if written.is_patch() && !outer.is_patch() {
                return self.fail(member.ty.span, "`patch` is for a whole block");
            }
            let qualifiers =
                Qualifiers { patch: outer.is_patch(), ..self.qualifiers(&written, base, member.ty.span) };
            for declarator in &member.declarators {
                let (name, ty) = (declarator.name, self.with_array(base, declarator.array)?);
                self.check_inner_lengths(ty, name.span)?;
                if self.language.is_es() && self.is_unsized(ty) && !self.text(name.symbol).starts_with("gl_")
                {
                    return self.fail(name.span, "a member that is an array must have a length");
                }
                self.check_varying_contents(qualifiers, ty, name.span)?;
                let placed = self.place_member(own, &mut next, ty);
                let field =
                    Field::new(self.text(name.symbol), ty, self.laid_out(qualifiers, placed, ty, name.span)?);
                members.push((name, Field { location: placed.location, ..field }));
                // Only a block's own location and offset run on from member to member.
                (next.location, next.output.offset) =
                    (layout.location.and(next.location), layout.output.offset.and(next.output.offset));
            }
        }
        self.check_whole_block(block, global, layout.output, &members, has_member_location).map(|()| members)
    }

    fn check_whole_block(
        &mut self,
        block: &ast::Block,
        global: &Global,
        output: OutputLayout,
        members: &Members,
        has_member_location: bool,
    ) -> Checked<()> {
        if has_member_location && members.iter().any(|(_, field)| field.location.is_none()) {
            return self
                .fail(global.span, "in a block without a `location`, all the members have one or none does");
        }
        let dimensions = self.with_array(Type::INT, block.array)?;
        let shape = match self.is_arrayed(global.storage, global.qualifiers.patch) {
            true => self.module.types.split_array(dimensions).0,
            false => dimensions,
        };
        if has_member_location && shape != Type::INT {
            return self.fail(global.span, "in an array of blocks, only the block can have a `location`");
        }
        for (name, field) in members {
            // The block's own offset must suit its most aligned member.
            self.capture(output, field.ty, name.span)?;
        }
        if members.iter().any(|(_, field)| field.qualifiers.xfb.is_some()) {
            let (first, count) = (Some(output.buffer), self.module.types.innermost(shape).1);
            self.check_range(
                "buffers of transform feedback",
                first,
                count,
                MAX_FEEDBACK_BUFFERS,
                global.span,
            )?;
        }
        if self.language.is_es() { self.check_overlaps(members) } else { Ok(()) }
    }

    fn check_member_layout(&mut self, own: VariableLayout, block: OutputLayout, span: Span) -> Checked<()> {
        if own.location.is_some() {
            self.require(feature::MEMBER_LOCATIONS, "locations of members", span)?;
        }
        if (own.output.stream, own.output.buffer) != (block.stream, block.buffer) {
            return self.fail(span, "a member must have the `stream` and the `xfb_buffer` of its block");
        }
        Ok(())
    }

    /// The layout of a member that says `own`, where `next` has the location and the offset that are due.
    fn place_member(&self, mut own: VariableLayout, next: &mut VariableLayout, ty: Type) -> VariableLayout {
        let (types, alignment) = (&self.module.types, self.capture_alignment(ty));
        let due = next.output.offset.and_then(|offset| offset.checked_next_multiple_of(alignment));
        (own.location, own.output.offset) = (own.location.or(next.location), own.output.offset.or(due));
        next.location = own.location.map(|first| first.saturating_add(types.varying_locations(ty)));
        next.output.offset = own.output.offset.map(|first| first.saturating_add(self.captured_size(ty)));
        own
    }

    /// In bytes, with the padding that aligns doubles.
    fn captured_size(&self, ty: Type) -> u32 {
        let types = &self.module.types;
        let aligned =
            |end: u32, ty| end.checked_next_multiple_of(self.capture_alignment(ty)).unwrap_or(u32::MAX);
        match types.innermost(ty) {
            (element @ Type::Struct(id), count) if types.has_doubles(element) => {
                let append =
                    |end, field: &Field| aligned(end, field.ty).saturating_add(self.captured_size(field.ty));
                aligned(types[id].fields.iter().fold(0, append), element).saturating_mul(count)
            }
            _ => types.words(ty).saturating_mul(4),
        }
    }

    /// Desktop GLSL, where members can share a location by its components, leaves this to the linker.
    fn check_overlaps(&mut self, members: &Members) -> Checked<()> {
        let mut placed: Vec<_> =
            members.iter().filter_map(|(name, field)| Some((field.location?, field.ty, name.span))).collect();
        placed.sort_by_key(|&(location, ..)| location);
        let overlap = placed
            .windows(2)
            .find(|pair| pair[1].0 - pair[0].0 < self.module.types.varying_locations(pair[0].1));
        overlap.map_or(Ok(()), |pair| {
            self.fail(pair[1].2, format!("another member has the location {}", pair[1].0))
        })
    }

    /// `qualifiers`, with what `layout` says of a variable or a member of type `ty`.
    pub(super) fn laid_out(
        &mut self,
        qualifiers: Qualifiers,
        layout: VariableLayout,
        ty: Type,
        span: Span,
    ) -> Checked<Qualifiers> {
        if let Some(component) = layout.component {
            let vector = self.module.types.innermost(ty).0.numeric().filter(|shape| !shape.is_matrix());
            let fault = match vector {
                _ if layout.location.is_none() => Some("a `component` needs a `location`"),
                None => Some("only scalars, vectors and their arrays can have a `component`"),
                Some(vector) if component + vector.words() > 4 => {
                    Some("this goes past the 4 components of a location")
                }
                Some(vector) if component % vector.scalar.words() != 0 => {
                    Some("the `component` of a double is 0 or 2")
                }
                Some(_) => None,
            };
            fault.map_or(Ok(()), |fault| self.fail(span, fault))?;
        }
        Ok(Qualifiers {
            component: layout.component.unwrap_or(0) as u8,
            stream: layout.output.stream,
            xfb: self.capture(layout.output, ty, span)?,
            format: layout.format,
            ..qualifiers
        })
    }
}
