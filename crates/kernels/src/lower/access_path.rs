//! Access paths: how to reach a place of the typed tree, which is a variable or a part of one. Every index
//! on the way is clamped.

use quadrille_ir::{I32, Ptr};
use quadrille_shader::hir::{BlockLayout, ConstantId, ExprId, ExprKind, Swizzle, Type};

use super::analysis::Variable;
use super::lowering::{Lowering, Result, Words};
use super::memory::Location;

/// The storage that an access path starts from.
#[derive(Clone, Debug)]
pub(super) enum Root<'b> {
    /// SSA values, in the lowering's slots from this one on.
    Slots(usize),
    /// Scratch memory, with the lanes of each word side by side.
    Memory(Ptr<'b>),
    /// The value of an expression.
    Temporary(Words),
    Constant {
        id: ConstantId,
        words: u32,
    },
    /// A variable of the default block.
    Uniform {
        start: Ptr<'b>,
        words: u32,
    },
    /// A uniform block of `bytes` bytes, or one chosen from an array. `layout` is that of the place, and
    /// has its constant offset; the strides of its steps are in bytes.
    Block {
        first: u32,
        choice: Option<Step<'b>>,
        bytes: u32,
        layout: BlockLayout,
    },
    /// A storage block or a shared variable.
    Addressed(Location<'b>),
    /// An input or an output of a tessellation stage.
    Patch(super::patch::Variable),
}

/// An index that is not known until the shader runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step<'b> {
    /// It is clamped, so it is less than `count` in every lane.
    pub index: I32<'b>,
    pub stride: u32,
    pub count: u32,
}

/// A constant plus each step's index times its stride.
#[derive(Clone, Debug, Default)]
pub(super) struct Offset<'b> {
    pub constant: u32,
    pub steps: Vec<Step<'b>>,
}

impl<'b> Offset<'b> {
    fn add(&mut self, step: Step<'b>) {
        match step.index.as_const() {
            Some(index) => self.constant += index as u32 * step.stride,
            None if step.stride == 0 || step.count == 1 => {}
            None => self.steps.push(step),
        }
    }

    /// The sum of the steps, times `unit`.
    pub fn variable_part(&self, unit: u32) -> Option<I32<'b>> {
        self.steps.iter().map(|step| step.index * (step.stride * unit) as i32).reduce(|sum, term| sum + term)
    }

    /// The most that the steps can add up to.
    pub fn reach(&self) -> u32 {
        self.steps.iter().map(|step| (step.count - 1) * step.stride).sum()
    }
}

/// A root, and the offset of a place within it.
#[derive(Clone, Debug)]
pub(super) struct AccessPath<'b> {
    pub root: Root<'b>,
    /// The type of the place, before any swizzle.
    pub ty: Type,
    /// In words from the start of the root.
    pub offset: Offset<'b>,
    pub swizzle: Option<Swizzle>,
    /// The slot of its first sampler.
    pub sampler: Offset<'b>,
    /// The slot of its first image, or the number of its first atomic counter.
    pub image: Offset<'b>,
}

impl<'b> AccessPath<'b> {
    pub fn new(root: Root<'b>, ty: Type) -> Self {
        let [offset, sampler, image] = Default::default();
        Self { root, ty, offset, swizzle: None, sampler, image }
    }

    /// Whether its value never changes.
    pub fn is_fixed(&self) -> bool {
        matches!(self.root, Root::Constant { .. } | Root::Uniform { .. } | Root::Block { .. })
    }
}

impl<'b> Lowering<'_, 'b> {
    pub fn words(&self, ty: Type) -> u32 {
        self.module.types.words(ty)
    }

    /// Evaluates the indices of a place, or any other expression into a temporary.
    pub fn place(&mut self, expr: ExprId) -> Result<AccessPath<'b>> {
        let mut chain = smallvec::SmallVec::<[ExprId; 4]>::new();
        let mut root = expr;
        while let ExprKind::Field(base, _) | ExprKind::Index(base, _) | ExprKind::Swizzle(base, _) =
            self.module[root].kind
        {
            chain.push(std::mem::replace(&mut root, base));
        }
        let mut place = self.root(root)?;
        for &link in chain.iter().rev() {
            self.visit(0)?;
            match self.module[link].kind {
                ExprKind::Field(_, field) => self.enter_field(&mut place, field),
                ExprKind::Swizzle(_, swizzle) => apply_swizzle(&mut place, swizzle.components()),
                ExprKind::Index(_, index) => {
                    let index = self.expr(index)?[0];
                    self.enter_element(&mut place, self.int(index));
                }
                _ => unreachable!("the chain has no other links"),
            }
        }
        Ok(place)
    }

    fn root(&mut self, expr: ExprId) -> Result<AccessPath<'b>> {
        let ty = self.module[expr].ty;
        let variable = match self.module[expr].kind {
            ExprKind::Local(local) => Variable::Local(local),
            ExprKind::Global(global) => Variable::Global(global),
            ExprKind::Constant(id) => {
                return Ok(AccessPath::new(Root::Constant { id, words: self.words(ty) }, ty));
            }
            ExprKind::Sequence(first, second) => {
                self.expr(first)?;
                return self.copy_of(second);
            }
            _ => return Ok(AccessPath::new(Root::Temporary(self.expr(expr)?), ty)),
        };
        // Only a variable's own initialiser can name it before it is declared.
        Ok(self
            .lookup(variable)
            .cloned()
            .unwrap_or_else(|| AccessPath::new(Root::Temporary(self.zeros(ty)), ty)))
    }

    /// The present value of an expression, with its samplers and images.
    fn copy_of(&mut self, expr: ExprId) -> Result<AccessPath<'b>> {
        let place = self.place(expr)?;
        let copy = AccessPath::new(Root::Temporary(self.load(&place)?), self.module[expr].ty);
        Ok(AccessPath { sampler: place.sampler, image: place.image, ..copy })
    }

    fn enter_field(&self, place: &mut AccessPath<'b>, index: u32) {
        let types = &self.module.types;
        let Type::Struct(id) = place.ty else { unreachable!("only structs have fields") };
        let field = &types[id].fields[index as usize];
        let layout = match &mut place.root {
            Root::Block { layout, .. } => Some(layout),
            Root::Addressed(location) => location.layout_mut(),
            _ => None,
        };
        match layout {
            Some(layout) => *layout = layout.field(types, index),
            None => place.offset.constant += field.word_offset,
        }
        place.image.constant += field.image_offset;
        place.sampler.constant += field.sampler_offset;
        place.ty = field.ty;
    }

    fn enter_element(&self, place: &mut AccessPath<'b>, mut index: I32<'b>) {
        let types = &self.module.types;
        if let Some(swizzle) = place.swizzle.take() {
            let packed = swizzle.components().iter().rev().fold(0, |packed, &c| packed << 2 | i32::from(c));
            index = packed >> (index.umin(swizzle.components().len() as i32 - 1) << 1) & 3;
        }
        // A swizzle can make a vector of a scalar.
        let Some((element, count)) = types.indexed(place.ty) else { return };
        if matches!(place.root, Root::Addressed(_)) {
            self.enter_addressed(place, index, element, count);
            place.ty = element;
            return;
        }
        let step = Step { index: index.umin(count as i32 - 1), stride: types.words(element), count };
        match &mut place.root {
            Root::Block { first, choice, layout, .. } if layout.ty != place.ty => {
                let blocks = types.innermost(element).1;
                match step.index.as_const() {
                    Some(index) => *first += index as u32 * blocks,
                    None => {
                        let outer = choice.unwrap_or(Step { index: self.b.i32(0), stride: 1, count: 1 });
                        let index = outer.index + step.index * blocks as i32;
                        *choice = Some(Step { index, stride: 1, count: outer.count + (count - 1) * blocks });
                    }
                }
            }
            Root::Block { layout, .. } => {
                let (first, stride) = layout.element(types);
                *layout = first;
                place.offset.add(Step { stride, ..step });
                layout.offset += std::mem::take(&mut place.offset.constant);
            }
            _ => place.offset.add(step),
        }
        place.sampler.add(Step { stride: types.samplers(element), ..step });
        place.image.add(Step { stride: types.images(element) + types.counters(element), ..step });
        place.ty = element;
    }
}

fn apply_swizzle(place: &mut AccessPath<'_>, components: &[u8]) {
    let mut chosen = [0; 4];
    for (chosen, &component) in chosen.iter_mut().zip(components) {
        *chosen = place.swizzle.map_or(component, |inner| inner.components()[usize::from(component)]);
    }
    place.swizzle = Some(Swizzle::new(&chosen[..components.len()]));
}
