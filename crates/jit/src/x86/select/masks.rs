//! Comparisons, and what is done with masks: in mask registers with AVX-512, in vectors with AVX2.

use quadrille_ir::{Binary, Compare, Op, Type, Value};
use smallvec::SmallVec;

use super::Selector;
use crate::x86::code::{Backing, Class, Form, Inst, Operand, Reg};
use crate::x86::encode::Width;
use crate::x86::opcode::{self as op, Condition, Flags};

/// In the predicates of `vcmpps` and `vpcmpd`, this bit negates the result.
const NEGATES: i32 = 4;

impl Selector<'_> {
    pub(super) fn compare(&mut self, compare: Compare, a: Value, b: Value, part: usize) -> Reg {
        // Each predicate comes with the one for exchanged operands.
        let (opcode, predicates) = match compare {
            Compare::FEq => (op::VCMPPS, [0, 0]),
            Compare::FNe => (op::VCMPPS, [4, 4]),
            Compare::FLt => (op::VCMPPS, [1, 14]),
            Compare::FLe => (op::VCMPPS, [2, 13]),
            _ if !self.evex => return self.compare_in_vectors(compare, a, b, part),
            Compare::IEq => (op::VPCMPD, [0, 0]),
            Compare::INe => (op::VPCMPD, [4, 4]),
            Compare::SLt => (op::VPCMPD, [1, 6]),
            Compare::SLe => (op::VPCMPD, [2, 5]),
            Compare::ULt => (op::VPCMPUD, [1, 6]),
            Compare::ULe => (op::VPCMPUD, [2, 5]),
        };
        if self.ty(a) == Type::F64 {
            return self.compare_doubles(predicates[0], a, b, part);
        }
        // Only the second operand can be read from memory, which is where uniform values tend to be.
        let mirrored = !self.shape.is_varying(a) && self.constant_of(b).is_none();
        let (a, b) = if mirrored { (b, a) } else { (a, b) };
        let inst = match (compare, self.private_op(a), self.constant_of(b)) {
            (Compare::IEq | Compare::INe, Some(&Op::Binary(Binary::And, x, y)), Some(0)) => {
                let (x, y) = (self.vector(x, part), self.vector(y, part));
                self.wide(if compare == Compare::IEq { op::VPTESTNMD } else { op::VPTESTMD }, x, y)
            }
            _ => {
                let (a, b) = (self.vector(a, part), self.vector(b, part));
                self.wide(opcode, a, b).immediate(predicates[usize::from(mirrored)])
            }
        };
        self.emit(if self.evex { Class::Mask } else { Class::Vector }, inst)
    }

    /// AVX2 compares integers for "equal" and "signed greater" only.
    fn compare_in_vectors(&mut self, compare: Compare, a: Value, b: Value, part: usize) -> Reg {
        let (a, b) = (self.vector(a, part), self.vector(b, part));
        let mut at_most = |a, b| {
            let least = self.binary(op::VPMINUD, a, b);
            self.binary(op::VPCMPEQD, least, a)
        };
        let (mask, negated) = match compare {
            Compare::ULe => (at_most(a, b), false),
            Compare::ULt => (at_most(b, a), true),
            Compare::SLt => (self.binary(op::VPCMPGTD, b, a), false),
            Compare::SLe => (self.binary(op::VPCMPGTD, a, b), true),
            _ => (self.binary(op::VPCMPEQD, a, b), compare == Compare::INe),
        };
        if negated { self.not(mask) } else { mask }
    }

    /// If the register is the complement of another, that other.
    pub(super) fn complemented(&mut self, reg: Reg) -> Option<Reg> {
        let inst = self.definition(reg).filter(|inst| !inst.mask.is_some())?;
        let inner = match (inst.opcode, inst.b) {
            (op::KNOTW, Operand::Reg(b)) => b,
            (op::VPXOR, Operand::Reg(b)) if self.code.backing(b) == Backing::Constant(u32::MAX) => inst.a,
            _ => return None,
        };
        self.origins[inner.index()].shared |= self.origins[reg.index()].shared;
        Some(inner)
    }

    /// The unmasked comparison that defined `mask`, if its only user may repeat it in another form.
    fn absorbable_comparison(&self, mask: Reg) -> Option<Inst> {
        let compares = [op::VCMPPS, op::VPCMPD, op::VPCMPUD, op::VPTESTMD, op::VPTESTNMD];
        self.absorbable(mask).filter(|inst| compares.contains(&inst.opcode) && !inst.mask.is_some())
    }

    pub(super) fn not(&mut self, mask: Reg) -> Reg {
        if let Some(inner) = self.complemented(mask) {
            return inner;
        }
        let class = self.code.class(mask);
        match self.absorbable_comparison(mask).filter(|inst| inst.opcode.is(Flags::IMM8)) {
            Some(inst) => self.emit(class, inst.immediate(inst.immediate ^ NEGATES)),
            None if class == Class::Mask => self.emit(class, Inst::narrow(op::KNOTW, mask)),
            None => self.with_constant(op::VPXOR, mask, u32::MAX),
        }
    }

    /// `And`, `Or` or `Xor`, of two masks or two vectors.
    pub(super) fn combine(&mut self, binary: Binary, a: Reg, b: Reg) -> Reg {
        let class = self.code.class(a);
        let (opcodes, a, b) = match binary {
            Binary::Or => ([op::KORW, op::VPOR], a, b),
            Binary::Xor => ([op::KXORW, op::VPXOR], a, b),
            _ => {
                let later =
                    if self.origins[a.index()].position > self.origins[b.index()].position { a } else { b };
                if class == Class::Mask
                    && let Some(inst) = self.absorbable_comparison(later)
                {
                    return self.emit(class, Inst { mask: if later == a { b } else { a }, ..inst });
                }
                match (self.complemented(a), self.complemented(b)) {
                    (Some(a), _) => ([op::KANDNW, op::VPANDN], a, b),
                    (_, Some(b)) => ([op::KANDNW, op::VPANDN], b, a),
                    _ => ([op::KANDW, op::VPAND], a, b),
                }
            }
        };
        match class {
            Class::Mask => self.emit(class, Inst::new(opcodes[0], Width::Y, a, b)),
            _ => self.binary(opcodes[1], a, b),
        }
    }

    pub(super) fn select_mask(&mut self, mask: Reg, a: Reg, b: Reg) -> Reg {
        if !self.evex {
            return self.select(mask, a, b);
        }
        let chosen = self.emit(Class::Mask, Inst::new(op::KANDW, Width::Y, mask, a));
        let others = self.emit(Class::Mask, Inst::new(op::KANDNW, Width::Y, mask, b));
        self.combine(Binary::Or, chosen, others)
    }

    pub(super) fn select(&mut self, mask: Reg, a: Reg, b: Reg) -> Reg {
        let (mask, a, b) = self.complemented(mask).map_or((mask, a, b), |inner| (inner, b, a));
        let [a_is_zero, b_is_zero] = [a, b].map(|reg| self.code.backing(reg) == Backing::Constant(0));
        if !self.evex {
            return match (a_is_zero, b_is_zero) {
                (_, true) => self.binary(op::VPAND, mask, a),
                (true, _) => self.binary(op::VPANDN, mask, b),
                _ => self.emit_vector(self.wide(op::VBLENDVPS, b, a).form(Form::Blend, mask)),
            };
        }
        let blend = Inst { mask, ..self.wide(op::VBLENDMPS, b, a) };
        let maskable =
            |inst: &Inst| inst.opcode.is(Flags::WORDS) && !inst.mask.is_some() && inst.width == Width::Z;
        let inst = match self.absorbable(a).filter(maskable) {
            Some(inst) if b_is_zero => Inst { mask, zeroing: true, ..inst },
            Some(inst) if inst.form == Form::Plain && !inst.c.is_some() => Inst { mask, c: b, ..inst },
            None if b_is_zero => Inst { a, zeroing: true, ..blend },
            _ => blend,
        };
        self.emit_vector(inst)
    }

    pub(super) fn any(&mut self, mask: Value) -> Condition {
        let parts = self.shape.period(mask);
        let masks: SmallVec<[Reg; 8]> = (0..parts).map(|part| self.vector(mask, part)).collect();
        self.any_of(&masks)
    }

    /// Sets the flags by whether any lane of a power of two of masks is set.
    pub(super) fn any_of(&mut self, masks: &[Reg]) -> Condition {
        let complemented: Option<SmallVec<[Reg; 8]>> =
            masks.iter().map(|&mask| self.complemented(mask)).collect();
        if let Some(inner) = complemented {
            // The carry flag says that all lanes are set.
            let all = self.reduce(&inner, [op::KANDW, op::VPAND]);
            let ones = self.constant_mask(u32::MAX);
            self.test(all, if self.evex { all } else { ones });
            return Condition::ABOVE_OR_EQUAL;
        }
        let unite = [op::KORW, op::VPOR];
        if self.evex && masks.len() > 1 {
            let (low, high) = masks.split_at(masks.len() / 2);
            let (low, high) = (self.reduce(low, unite), self.reduce(high, unite));
            self.test(low, high);
        } else {
            let union = self.reduce(masks, unite);
            self.test(union, union);
        }
        Condition::NOT_EQUAL
    }

    fn reduce(&mut self, masks: &[Reg], opcodes: [op::Opcode; 2]) -> Reg {
        if let [mask] = masks {
            return *mask;
        }
        let (low, high) = masks.split_at(masks.len() / 2);
        let (low, high) = (self.reduce(low, opcodes), self.reduce(high, opcodes));
        let inst = Inst::new(opcodes[usize::from(!self.evex)], Width::Y, low, high);
        self.emit(self.code.class(low), inst)
    }

    fn test(&mut self, a: Reg, b: Reg) {
        self.consume(
            if self.evex { Inst::narrow(op::KORTESTW, b) } else { self.wide(op::VTESTPS, Reg::NONE, b) },
            a,
        );
    }

    /// A bit for each lane of one register.
    pub(super) fn bits_of(&mut self, mask: Reg) -> Reg {
        let inst = if self.evex {
            Inst::narrow(op::KMOVW_OUT, mask)
        } else {
            self.wide(op::VMOVMSKPS, Reg::NONE, mask)
        };
        self.emit_general(inst)
    }

    pub(super) fn mask_bits(&mut self, mask: Value, first: usize) -> Reg {
        let (start, end) = (first / self.lanes, (first + 16).div_ceil(self.lanes).min(self.shape.parts));
        let mut bits = Reg::NONE;
        for part in start..end {
            let vector = self.vector(mask, part);
            let more = self.bits_of(vector);
            bits = if part == start {
                more
            } else {
                let more = self.modify(op::SHL_IMM, more, ((part - start) * self.lanes) as i32);
                self.two_address(op::OR, bits, more)
            };
        }
        if !first.is_multiple_of(self.lanes) {
            bits = self.modify(op::SHR_IMM, bits, (first % self.lanes) as i32);
            bits = self.modify(op::AND_IMM, bits, 0xffff);
        }
        bits
    }
}
