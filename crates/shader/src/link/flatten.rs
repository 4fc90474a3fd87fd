//! Lists the members of a variable as OpenGL does: down to basic types and arrays of them.

use std::fmt::Write;

use super::Linked;
use crate::Diagnostic;
use crate::hir::{Qualifiers, Std140, Type, Types};
use crate::program::BasicType;

/// A variable or member of a basic type, or an array of one.
pub(super) struct Leaf {
    pub name: String,
    pub ty: BasicType,
    pub array_length: Option<u32>,
    /// The words before it in the variable.
    pub word: u32,
    /// Where it would be in a uniform block.
    pub layout: Std140,
    /// Those of the variable, or of the member of a block that holds it.
    pub qualifiers: Qualifiers,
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

/// The leaves of a variable called `name`, in order. A block without an instance has an empty name.
pub(super) fn flatten(
    types: &Types,
    name: &str,
    ty: Type,
    qualifiers: Qualifiers,
    is_block: bool,
    budget: &mut NameBudget,
) -> Linked<Vec<Leaf>> {
    let mut walk = Walk { types, name: name.to_owned(), word: 0, leaves: Vec::new(), budget };
    walk.visit(Std140::block(ty), if is_block { None } else { Some(qualifiers) })?;
    Ok(walk.leaves)
}

struct Walk<'a> {
    types: &'a Types,
    name: String,
    word: u32,
    leaves: Vec<Leaf>,
    budget: &'a mut NameBudget,
}

impl Walk<'_> {
    /// Recurses no deeper than structs nest.
    fn visit(&mut self, layout: Std140, qualifiers: Option<Qualifiers>) -> Linked {
        let (types, length) = (self.types, self.name.len());
        match types.split_array(layout.ty) {
            (Type::Numeric(numeric), array_length) => {
                self.leaf(BasicType::Numeric(numeric), array_length, layout, qualifiers)
            }
            (Type::Sampler(sampler), array_length) => {
                self.leaf(BasicType::Sampler(sampler), array_length, layout, qualifiers)
            }
            (Type::Struct(id), None) => (0..).zip(&types[id].fields).try_for_each(|(index, field)| {
                self.name.truncate(length);
                self.name += if length == 0 { "" } else { "." };
                self.name += &field.name;
                self.visit(layout.field(types, index), qualifiers.or(Some(field.qualifiers)))
            }),
            (_, count) => (0..count.unwrap_or(0)).try_for_each(|index| {
                let (first, stride) = layout.element(types);
                self.name.truncate(length);
                let _ = write!(self.name, "[{index}]");
                self.visit(
                    Std140 { offset: first.offset.saturating_add(stride.saturating_mul(index)), ..first },
                    qualifiers,
                )
            }),
        }
    }

    #[inline(never)]
    fn leaf(
        &mut self,
        ty: BasicType,
        array_length: Option<u32>,
        layout: Std140,
        qualifiers: Option<Qualifiers>,
    ) -> Linked {
        self.budget.spend(&self.name)?;
        let qualifiers = qualifiers.unwrap_or_default();
        self.leaves.push(Leaf {
            name: self.name.clone(),
            ty,
            array_length,
            word: self.word,
            layout,
            qualifiers,
        });
        self.word += self.types.words(layout.ty);
        Ok(())
    }
}
