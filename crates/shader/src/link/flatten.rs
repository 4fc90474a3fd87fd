//! Lists the members of a variable as OpenGL does: down to basic types and arrays of them.

use std::fmt::Write;

use super::{Declared, Linked};
use crate::Diagnostic;
use crate::hir::{BlockLayout, Field, Numeric, Qualifiers, Storage, Type, Types, Xfb};
use crate::program::BasicType;

/// A variable or member of a basic type, or an array of one.
pub(super) struct Leaf {
    pub name: String,
    pub ty: BasicType,
    pub array_length: Option<u32>,
    /// The words before it in the variable.
    pub word: u32,
    /// Where it would be in a uniform or storage block.
    pub layout: BlockLayout,
    /// Those of the variable, or of the member of a block that holds it, but with its own `xfb`.
    pub qualifiers: Qualifiers,
    /// Its first location as a varying, if the shader gives one.
    pub location: Option<u32>,
}

impl Leaf {
    pub fn numeric(&self) -> Option<Numeric> {
        if let BasicType::Numeric(numeric) = self.ty { Some(numeric) } else { None }
    }

    pub fn elements(&self) -> u32 {
        self.array_length.unwrap_or(1)
    }

    /// Where each of its words lies, as four times the location plus the component. None, without a location.
    pub fn cells(&self) -> impl Iterator<Item = u32> + use<> {
        let component = u32::from(self.qualifiers.component);
        let (first, columns, words) =
            self.location.zip(self.numeric()).map_or((0, 0, 0), |(location, ty)| {
                (location, u32::from(ty.columns) * self.elements(), u32::from(ty.rows) * ty.scalar.words())
            });
        (0..columns).flat_map(move |column| {
            let start = first.saturating_add(column * words.div_ceil(4)).saturating_mul(4);
            (0..words).map(move |word| start.saturating_add(component + word))
        })
    }
}

/// The bytes that the names of members may still take. Long names in arrays of structs multiply.
pub(super) struct NameBudget {
    left: usize,
    limit: u32,
}

impl NameBudget {
    pub fn new(limit: u32) -> Self {
        Self { left: limit as usize, limit }
    }

    pub fn spend(&mut self, name: &str) -> Linked {
        let Some(left) = self.left.checked_sub(name.len() + size_of::<Leaf>()) else {
            let limit = self.limit;
            return Err(Diagnostic::error(format!(
                "the list of the program's variables is too large: the limit `reflection_size` is {limit}"
            )));
        };
        self.left = left;
        Ok(())
    }
}

/// The leaves of `declared`, or of one element of it that has the type `ty`, in order. Their names begin with
/// `name`, which is empty for a block without an instance.
pub(super) fn flatten(
    declared: Declared,
    name: &str,
    ty: Type,
    budget: &mut NameBudget,
) -> Linked<Vec<Leaf>> {
    let global = declared.global;
    let mut walk = Walk::new(&declared.module.types, name, budget);
    walk.location = global.location.filter(|_| matches!(global.storage, Storage::Input | Storage::Output));
    walk.xfb = global.qualifiers.xfb;
    walk.visit(BlockLayout::of(ty, global.packing), (!global.is_block).then_some(global.qualifiers))?;
    Ok(walk.leaves)
}

/// The leaves of the part of a block that lies at `layout`.
pub(super) fn flatten_part(
    types: &Types,
    name: &str,
    layout: BlockLayout,
    budget: &mut NameBudget,
) -> Linked<Vec<Leaf>> {
    let mut walk = Walk::new(types, name, budget);
    walk.visit(layout, Some(Qualifiers::default()))?;
    Ok(walk.leaves)
}

struct Walk<'a> {
    types: &'a Types,
    name: String,
    word: u32,
    location: Option<u32>,
    xfb: Option<Xfb>,
    /// The elements of an array of blocks that are done.
    blocks: u32,
    leaves: Vec<Leaf>,
    budget: &'a mut NameBudget,
}

impl<'a> Walk<'a> {
    fn new(types: &'a Types, name: &str, budget: &'a mut NameBudget) -> Self {
        let name = name.to_owned();
        Self { types, name, word: 0, location: None, xfb: None, blocks: 0, leaves: Vec::new(), budget }
    }

    /// `qualifiers` are absent for a block, whose members have their own. Recurses no deeper than structs nest.
    fn visit(&mut self, layout: BlockLayout, qualifiers: Option<Qualifiers>) -> Linked {
        let (types, length) = (self.types, self.name.len());
        self.align_capture(layout.ty);
        let (element, array_length) = types.split_array(layout.ty);
        let mut leaf = |ty| self.leaf(ty, array_length, layout, qualifiers.unwrap_or_default());
        match (element, array_length) {
            (Type::Numeric(numeric), _) => leaf(BasicType::Numeric(numeric)),
            (Type::Sampler(sampler), _) => leaf(BasicType::Sampler(sampler)),
            (Type::Image(image), _) => leaf(BasicType::Image(image)),
            (Type::AtomicCounter, _) => leaf(BasicType::AtomicCounter),
            (Type::Struct(id), None) => {
                for (index, field) in (0..).zip(&types[id].fields) {
                    self.name.truncate(length);
                    self.name += if length == 0 { "" } else { "." };
                    self.name += &field.name;
                    if qualifiers.is_none() {
                        self.enter_member(element, field);
                    }
                    self.visit(layout.field(types, index), qualifiers.or(Some(field.qualifiers)))?;
                }
                self.blocks += u32::from(qualifiers.is_none());
                self.align_capture(element);
                Ok(())
            }
            (_, count) => (0..count.unwrap_or(0)).try_for_each(|index| {
                let (first, stride) = layout.element(types);
                let offset = first.offset.saturating_add(stride.saturating_mul(index));
                self.name.truncate(length);
                let _ = write!(self.name, "[{index}]");
                self.visit(BlockLayout { offset, ..first }, qualifiers)
            }),
        }
    }

    /// Each element of an array of blocks takes the next locations, and is captured in the next buffer.
    fn enter_member(&mut self, block: Type, member: &Field) {
        let shift = self.blocks.saturating_mul(self.types.varying_locations(block));
        self.location = member.location.map(|first| first.saturating_add(shift)).or(self.location);
        self.xfb =
            (member.qualifiers.xfb).map(|xfb| Xfb { buffer: xfb.buffer.saturating_add(self.blocks), ..xfb });
    }

    /// What holds a double is captured in whole multiples of eight bytes.
    fn align_capture(&mut self, ty: Type) {
        if let Some(xfb) = &mut self.xfb
            && self.types.has_doubles(ty)
        {
            xfb.offset = xfb.offset.checked_next_multiple_of(8).unwrap_or(u32::MAX);
        }
    }

    #[inline(never)]
    fn leaf(
        &mut self,
        ty: BasicType,
        array_length: Option<u32>,
        layout: BlockLayout,
        qualifiers: Qualifiers,
    ) -> Linked {
        self.budget.spend(&self.name)?;
        let words = self.types.words(layout.ty);
        self.leaves.push(Leaf {
            name: self.name.clone(),
            ty,
            array_length,
            word: self.word,
            layout,
            qualifiers: Qualifiers { xfb: self.xfb, ..qualifiers },
            location: self.location,
        });
        self.word = self.word.saturating_add(words);
        self.location = self.location.map(|at| at.saturating_add(self.types.varying_locations(layout.ty)));
        self.xfb =
            self.xfb.map(|xfb| Xfb { offset: xfb.offset.saturating_add(words.saturating_mul(4)), ..xfb });
        Ok(())
    }
}
