//! What each instruction computes (`ARB_vertex_program`, section 2.14.5; `ARB_fragment_program`, 3.11.5).

use quadrille_shader::hir::{
    BinaryOp, Builtin, Compare, Dimension, ExprId, ExprKind, Level, Stmt, Storage, Texture, TextureOp, Type,
};

use super::Emitter;
use super::tree::{Tree, VEC4};
use crate::program::{Instruction, Opcode};

/// `LIT` keeps its exponent strictly within 128 either way.
const MAX_SPECULAR_EXPONENT: f32 = 128f32.next_down();

impl Emitter<'_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction) {
        let sources: Vec<_> = instruction.sources.iter().map(|source| self.source(source)).collect();
        let Some(destination) = self.destination(instruction.destination) else {
            return kill(&mut self.tree, sources[0]);
        };
        let mut result = match instruction.opcode {
            Opcode::Tex | Opcode::Txb | Opcode::Txp => self.sample(instruction, sources[0]),
            opcode => arithmetic(&mut self.tree, opcode, &sources),
        };
        let tree = &mut self.tree;
        if instruction.saturates {
            result = tree.saturate(result);
        }
        let value = tree.swizzle(result, &instruction.mask);
        let (target, value) = match instruction.opcode {
            Opcode::Arl => (destination, tree.add(ExprKind::Convert(value), Type::INT)),
            _ => (tree.swizzle(destination, &instruction.mask), value),
        };
        tree.assign(target, value);
    }

    fn sample(&mut self, instruction: &Instruction, coordinate: ExprId) -> ExprId {
        let (tree, sampler_type) = (&mut self.tree, self.program.textures[&instruction.unit]);
        let name = crate::sampler_name(instruction.unit);
        let is_biased = instruction.opcode == Opcode::Txb && sampler_type.dimension != Dimension::Rect;
        let level = if is_biased { Level::Bias(tree.swizzle(coordinate, &[3])) } else { Level::Implicit };
        let texture = Texture {
            sampler: tree.global(&name, Type::Sampler(sampler_type), Storage::Uniform),
            sampler_type,
            coordinate: Some(coordinate),
            projection: (instruction.opcode == Opcode::Txp).then_some(3),
            compare: sampler_type.shadow.then_some(Compare::Component(2)),
            op: TextureOp::Sample(level),
            offset: None,
        };
        tree.add(ExprKind::Texture(Box::new(texture)), VEC4)
    }
}

fn kill(tree: &mut Tree, operand: ExprId) {
    let zero = tree.floats([0.0; 4]);
    let negative = tree.compare(Builtin::LessThan, operand, zero);
    let condition = tree.call_as(Builtin::Any, &[negative], Type::BOOL);
    let accept = tree.module.blocks.add(vec![Stmt::Discard]);
    tree.statements.push(Stmt::If { condition, accept, reject: None });
    tree.module.effects |= quadrille_shader::Effects::DISCARDS;
}

/// The result as a `vec4`.
fn arithmetic(tree: &mut Tree, opcode: Opcode, sources: &[ExprId]) -> ExprId {
    let a = sources[0];
    match opcode {
        Opcode::Mov | Opcode::Swz => a,
        Opcode::Abs => tree.call(Builtin::Abs, sources),
        Opcode::Arl | Opcode::Flr => tree.call(Builtin::Floor, sources),
        Opcode::Frc => tree.call(Builtin::Fract, sources),
        Opcode::Max => tree.call(Builtin::Max, sources),
        Opcode::Min => tree.call(Builtin::Min, sources),
        Opcode::Add => tree.binary(BinaryOp::Add, a, sources[1]),
        Opcode::Sub => tree.binary(BinaryOp::Subtract, a, sources[1]),
        Opcode::Mul => tree.binary(BinaryOp::Multiply, a, sources[1]),
        Opcode::Mad => {
            let product = tree.binary(BinaryOp::Multiply, a, sources[1]);
            tree.binary(BinaryOp::Add, product, sources[2])
        }
        Opcode::Lrp => tree.call(Builtin::Mix, &[sources[2], sources[1], a]),
        Opcode::Sge | Opcode::Slt => {
            let test = if opcode == Opcode::Sge { Builtin::GreaterThanEqual } else { Builtin::LessThan };
            let holds = tree.compare(test, a, sources[1]);
            tree.add(ExprKind::Convert(holds), VEC4)
        }
        Opcode::Cmp => {
            let zero = tree.floats([0.0; 4]);
            let negative = tree.compare(Builtin::LessThan, a, zero);
            tree.call(Builtin::Select, &[sources[2], sources[1], negative])
        }
        Opcode::Dp3 | Opcode::Dp4 | Opcode::Dph | Opcode::Dst | Opcode::Xpd => {
            geometric(tree, opcode, a, sources[1])
        }
        Opcode::Lit => light_coefficients(tree, a),
        _ => {
            let scalars: Vec<_> = sources.iter().map(|&source| tree.swizzle(source, &[0])).collect();
            of_scalars(tree, opcode, &scalars)
        }
    }
}

fn geometric(tree: &mut Tree, opcode: Opcode, a: ExprId, b: ExprId) -> ExprId {
    let ([a_xyz, b_xyz], one) = ([a, b].map(|vector| tree.swizzle(vector, &[0, 1, 2])), tree.floats([1.0]));
    let factors = match opcode {
        Opcode::Dst => {
            let ([_, a_y, a_z, _], [_, b_y, _, b_w]) = (tree.components(a), tree.components(b));
            let product = tree.binary(BinaryOp::Multiply, a_y, b_y);
            return tree.join(&[one, product, a_z, b_w]);
        }
        Opcode::Xpd => {
            let cross = tree.call(Builtin::Cross, &[a_xyz, b_xyz]);
            return tree.join(&[cross, one]);
        }
        Opcode::Dp3 => [a_xyz, b_xyz],
        Opcode::Dph => [tree.join(&[a_xyz, one]), b],
        _ => [a, b],
    };
    let dot = tree.call_as(Builtin::Dot, &factors, Type::FLOAT);
    tree.splat(dot)
}

fn light_coefficients(tree: &mut Tree, operand: ExprId) -> ExprId {
    let [diffuse, specular, _, exponent] = tree.components(operand);
    let [zero, one, least, greatest] =
        [0.0, 1.0, -MAX_SPECULAR_EXPONENT, MAX_SPECULAR_EXPONENT].map(|value| tree.floats([value]));
    let is_lit = tree.add(ExprKind::Binary(BinaryOp::Greater, diffuse, zero), Type::BOOL);
    let [diffuse, specular] = [diffuse, specular].map(|dot| tree.call(Builtin::Max, &[dot, zero]));
    let exponent = tree.call(Builtin::Clamp, &[exponent, least, greatest]);
    let power = tree.call(Builtin::Pow, &[specular, exponent]);
    let specular = tree.call(Builtin::Select, &[zero, power, is_lit]);
    tree.join(&[one, diffuse, specular, one])
}

/// The instructions whose operands are scalars.
fn of_scalars(tree: &mut Tree, opcode: Opcode, scalars: &[ExprId]) -> ExprId {
    let (x, one) = (scalars[0], tree.floats([1.0]));
    let size = tree.call(Builtin::Abs, &[x]);
    let result = match opcode {
        Opcode::Cos => tree.call(Builtin::Cos, &[x]),
        Opcode::Sin => tree.call(Builtin::Sin, &[x]),
        Opcode::Ex2 => tree.call(Builtin::Exp2, &[x]),
        Opcode::Lg2 => tree.call(Builtin::Log2, &[x]),
        Opcode::Pow => tree.call(Builtin::Pow, scalars),
        Opcode::Rcp => tree.binary(BinaryOp::Divide, one, x),
        Opcode::Rsq => tree.call(Builtin::InverseSqrt, &[size]),
        Opcode::Scs => {
            let [cos, sin] = [Builtin::Cos, Builtin::Sin].map(|function| tree.call(function, &[x]));
            let rest = tree.floats([0.0, 1.0]);
            return tree.join(&[cos, sin, rest]);
        }
        Opcode::Exp => {
            let [whole, fraction, power] =
                [Builtin::Floor, Builtin::Fract, Builtin::Exp2].map(|function| tree.call(function, &[x]));
            let whole_power = tree.call(Builtin::Exp2, &[whole]);
            return tree.join(&[whole_power, fraction, power, one]);
        }
        Opcode::Log => return logarithm(tree, size),
        _ => unreachable!("the other instructions take vectors"),
    };
    tree.splat(result)
}

/// `LOG`. The exponent comes from the bits, as `log2` of a number just under a power of two rounds up.
fn logarithm(tree: &mut Tree, size: ExprId) -> ExprId {
    let (exponent, [one, two]) = (tree.local(Type::INT, None), [1.0, 2.0].map(|value| tree.floats([value])));
    let half_significand = tree.call(Builtin::Frexp, &[size, exponent]);
    let half_significand = tree.local(Type::FLOAT, Some(half_significand));
    let significand = tree.binary(BinaryOp::Multiply, half_significand, two);
    let exponent = tree.add(ExprKind::Convert(exponent), Type::FLOAT);
    let (whole, logarithm) =
        (tree.binary(BinaryOp::Subtract, exponent, one), tree.call(Builtin::Log2, &[size]));
    tree.join(&[whole, significand, logarithm, one])
}
