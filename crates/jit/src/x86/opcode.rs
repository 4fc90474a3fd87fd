//! The instructions that we emit, as the rows of Intel's opcode tables.

/// How an instruction is encoded, and what the passes may do with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opcode {
    pub byte: u8,
    /// 0 for none, 1 for `0F`, 2 for `0F 38`, 3 for `0F 3A`.
    pub map: u8,
    /// 0 for none, 1 for `66`, 2 for `F3`, 3 for `F2`.
    pub prefix: u8,
    /// The bytes of a memory operand, or 0 for the vector's width.
    pub memory: u8,
    /// What stands in ModRM's `reg` field where no register does.
    pub digit: u8,
    flags: Flags,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Flags: u32 {
        /// Neither VEX nor EVEX.
        const LEGACY = 1;
        const W = 1 << 1;
        /// `W` is set under EVEX only.
        const EVEX_W = 1 << 2;
        const EVEX_ONLY = 1 << 3;
        /// Works on 32-bit elements: EVEX can broadcast its memory operand and mask its result.
        const WORDS = 1 << 4;
        const COMMUTES = 1 << 5;
        /// ModRM's `r/m` must be a register.
        const NO_MEMORY = 1 << 6;
        const IMM8 = 1 << 7;
        const IMM32 = 1 << 8;
        const STORES = 1 << 9;
        /// Has no result but the flags.
        const TESTS = 1 << 10;
        const READS_FLAGS = 1 << 11;
        /// Names a byte register.
        const BYTE = 1 << 12;
        /// Has a memory form under EVEX only.
        const EVEX_MEMORY = 1 << 13;
        /// The index of its address is a vector.
        const VECTOR_INDEX = 1 << 14;
        /// Has the `lock` prefix.
        const LOCK = 1 << 15;
    }
}

/// A union of [`Flags`] in a constant, where `|` cannot be called.
macro_rules! flags {
    ($($name:ident)|*) => { Flags::empty()$(.union(Flags::$name))* };
}

impl Opcode {
    pub const NONE: Opcode = op(0, 0, 0, flags!());

    /// Whether any of the flags is set.
    pub const fn is(self, flags: Flags) -> bool {
        self.flags.intersects(flags)
    }

    pub const fn with(self, flags: Flags) -> Opcode {
        Opcode { flags: self.flags.union(flags), ..self }
    }

    /// A neighbour in the table: a condition code, or another order of a multiply-add's operands.
    pub const fn plus(self, step: u8) -> Opcode {
        Opcode { byte: self.byte + step, ..self }
    }

    /// The twin for doubles of an instruction for floats.
    pub const fn on_doubles(self) -> Opcode {
        Opcode { prefix: 1, flags: self.flags.difference(Flags::WORDS).union(Flags::EVEX_W), ..self }
    }

    const fn reads(self, memory: u8) -> Opcode {
        Opcode { memory, ..self }
    }

    const fn digit(self, digit: u8) -> Opcode {
        Opcode { digit, ..self }
    }
}

const fn op(prefix: u8, map: u8, byte: u8, flags: Flags) -> Opcode {
    Opcode { byte, map, prefix, memory: 0, digit: 0, flags }
}

const fn legacy(map: u8, byte: u8, flags: Flags) -> Opcode {
    op(0, map, byte, flags.union(Flags::LEGACY)).reads(4)
}

/// The conditions of `jcc`, `setcc` and `cmovcc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub u8);

impl Condition {
    pub const BELOW: Condition = Condition(2);
    pub const ABOVE_OR_EQUAL: Condition = Condition(3);
    pub const EQUAL: Condition = Condition(4);
    pub const NOT_EQUAL: Condition = Condition(5);
    pub const BELOW_OR_EQUAL: Condition = Condition(6);
    pub const ABOVE: Condition = Condition(7);
    pub const LESS: Condition = Condition(12);
    pub const GREATER_OR_EQUAL: Condition = Condition(13);
    pub const LESS_OR_EQUAL: Condition = Condition(14);
    pub const GREATER: Condition = Condition(15);

    pub fn negated(self) -> Condition {
        Condition(self.0 ^ 1)
    }
}

// General registers: 32 bits wide, or 64 with `W`.
pub const MOV: Opcode = legacy(0, 0x8b, flags!());
pub const MOV_STORE: Opcode = legacy(0, 0x89, flags!(STORES));
pub const MOV_STORE_BYTE: Opcode = legacy(0, 0x88, flags!(STORES | BYTE));
pub const MOV_STORE_HALF: Opcode = op(1, 0, 0x89, flags!(LEGACY | STORES));
pub const XCHG: Opcode = legacy(0, 0x87, flags!(STORES));
pub const LOCK_XADD: Opcode = legacy(1, 0xc1, flags!(STORES | LOCK));
pub const LOCK_CMPXCHG: Opcode = legacy(1, 0xb1, flags!(STORES | LOCK));
pub const LOCK_OR_IMM: Opcode = OR_IMM.with(flags!(STORES | LOCK));
pub const MOV_IMM: Opcode = legacy(0, 0xc7, flags!(IMM32 | STORES));
pub const MOVZX_BYTE: Opcode = legacy(1, 0xb6, flags!(BYTE));
pub const LEA: Opcode = legacy(0, 0x8d, flags!());
pub const ADD: Opcode = legacy(0, 0x03, flags!(COMMUTES));
pub const OR: Opcode = legacy(0, 0x0b, flags!(COMMUTES));
pub const AND: Opcode = legacy(0, 0x23, flags!(COMMUTES));
pub const SUB: Opcode = legacy(0, 0x2b, flags!());
pub const XOR: Opcode = legacy(0, 0x33, flags!(COMMUTES));
pub const CMP: Opcode = legacy(0, 0x3b, flags!(TESTS));
pub const IMUL: Opcode = legacy(1, 0xaf, flags!(COMMUTES));
pub const IMUL_IMM: Opcode = legacy(0, 0x69, flags!(IMM32));
pub const OR_IMM: Opcode = legacy(0, 0x81, flags!(IMM32)).digit(1);
pub const AND_IMM: Opcode = legacy(0, 0x81, flags!(IMM32)).digit(4);
pub const SUB_IMM: Opcode = legacy(0, 0x81, flags!(IMM32)).digit(5);
pub const XOR_IMM: Opcode = legacy(0, 0x81, flags!(IMM32)).digit(6);
pub const CMP_IMM: Opcode = legacy(0, 0x81, flags!(IMM32 | TESTS)).digit(7);
pub const TEST_IMM: Opcode = legacy(0, 0xf7, flags!(IMM32 | TESTS));
pub const NEG: Opcode = legacy(0, 0xf7, flags!()).digit(3);
pub const SHL_IMM: Opcode = legacy(0, 0xc1, flags!(IMM8)).digit(4);
pub const SHR_IMM: Opcode = legacy(0, 0xc1, flags!(IMM8)).digit(5);
pub const SAR_IMM: Opcode = legacy(0, 0xc1, flags!(IMM8)).digit(7);
pub const CMOV: Opcode = legacy(1, 0x40, flags!(READS_FLAGS));
pub const SET: Opcode = legacy(1, 0x90, flags!(READS_FLAGS | BYTE));
pub const PREFETCHT0: Opcode = legacy(1, 0x18, flags!()).digit(1);
pub const TZCNT: Opcode = op(2, 1, 0xbc, flags!(LEGACY)).reads(4);
pub const POPCNT: Opcode = op(2, 1, 0xb8, flags!(LEGACY)).reads(4);
pub const SHLX: Opcode = op(1, 2, 0xf7, flags!()).reads(4);
pub const SARX: Opcode = op(2, 2, 0xf7, flags!()).reads(4);
pub const SHRX: Opcode = op(3, 2, 0xf7, flags!()).reads(4);

// Moves of vectors and their pieces.
pub const VMOVUPS: Opcode = op(0, 1, 0x10, flags!());
pub const VMOVUPS_STORE: Opcode = op(0, 1, 0x11, flags!(STORES));
pub const VMOVAPS: Opcode = op(0, 1, 0x28, flags!());
pub const VMOVD: Opcode = op(1, 1, 0x6e, flags!()).reads(4);
pub const VMOVD_OUT: Opcode = op(1, 1, 0x7e, flags!()).reads(4);
pub const VMOVSS_STORE: Opcode = op(2, 1, 0x11, flags!(STORES)).reads(4);
pub const VMOVQ: Opcode = op(2, 1, 0x7e, flags!(EVEX_W)).reads(8);
pub const VMOVHPS: Opcode = op(0, 1, 0x16, flags!()).reads(8);
pub const VINSERTPS: Opcode = op(1, 3, 0x21, flags!(IMM8)).reads(4);
pub const VINSERT128: Opcode = op(1, 3, 0x18, flags!(IMM8)).reads(16);
pub const VINSERT256: Opcode = op(1, 3, 0x1a, flags!(IMM8 | EVEX_ONLY)).reads(32);
pub const VEXTRACT128: Opcode = op(1, 3, 0x19, flags!(IMM8)).reads(16);
pub const VEXTRACT256: Opcode = op(1, 3, 0x1b, flags!(IMM8 | EVEX_ONLY)).reads(32);
pub const VBROADCASTSS: Opcode = op(1, 2, 0x18, flags!()).reads(4);
pub const VPBROADCASTD_GENERAL: Opcode = op(1, 2, 0x7c, flags!(EVEX_ONLY | NO_MEMORY));
pub const VPMOVZXBD: Opcode = op(1, 2, 0x31, flags!()).reads(8);
pub const VPMOVZXBW: Opcode = op(1, 2, 0x30, flags!(NO_MEMORY));
pub const VPMOVZXWD: Opcode = op(1, 2, 0x33, flags!(NO_MEMORY));
pub const VPMOVDW: Opcode = op(2, 2, 0x33, flags!(EVEX_ONLY));
pub const VPERMQ: Opcode = op(1, 3, 0x00, flags!(W | IMM8));
pub const VCOMPRESSPS: Opcode = op(1, 2, 0x8a, flags!(EVEX_ONLY));
pub const VSCATTERDPS: Opcode = op(1, 2, 0xa2, flags!(EVEX_ONLY | STORES | VECTOR_INDEX)).reads(4);

// Floats.
pub const VSQRTPS: Opcode = op(0, 1, 0x51, flags!(WORDS));
pub const VADDPS: Opcode = op(0, 1, 0x58, flags!(WORDS | COMMUTES));
pub const VMULPS: Opcode = op(0, 1, 0x59, flags!(WORDS | COMMUTES));
pub const VSUBPS: Opcode = op(0, 1, 0x5c, flags!(WORDS));
pub const VMINPS: Opcode = op(0, 1, 0x5d, flags!(WORDS));
pub const VDIVPS: Opcode = op(0, 1, 0x5e, flags!(WORDS));
pub const VMAXPS: Opcode = op(0, 1, 0x5f, flags!(WORDS));
pub const VROUNDPS: Opcode = op(1, 3, 0x08, flags!(WORDS | IMM8));
pub const VCVTDQ2PS: Opcode = op(0, 1, 0x5b, flags!(WORDS));
pub const VCVTPS2DQ: Opcode = op(1, 1, 0x5b, flags!(WORDS));
pub const VCVTUDQ2PS: Opcode = op(3, 1, 0x7a, flags!(WORDS | EVEX_ONLY));
pub const VCVTTPS2DQ: Opcode = op(2, 1, 0x5b, flags!(WORDS));
pub const VCVTPH2PS: Opcode = op(1, 2, 0x13, flags!(NO_MEMORY));
pub const VCVTPS2PH: Opcode = op(1, 3, 0x1d, flags!(IMM8));
/// Plus 2 negates the addend and 4 the product; plus 0x10 is the order 213 and 0x20 is 231.
pub const VFMADD132PS: Opcode = op(1, 2, 0x98, flags!(WORDS));
pub const VCMPPS: Opcode = op(0, 1, 0xc2, flags!(WORDS | IMM8));
pub const VUCOMISS: Opcode = op(0, 1, 0x2e, flags!(TESTS)).reads(4);

// Doubles, where they differ from floats by more than `on_doubles`.
pub const VROUNDPD: Opcode = VROUNDPS.plus(1).on_doubles();
pub const VFMADD132PD: Opcode = VFMADD132PS.on_doubles().with(Flags::W);
pub const VCVTPS2PD: Opcode = op(0, 1, 0x5a, flags!(NO_MEMORY));
pub const VCVTPD2PS: Opcode = op(1, 1, 0x5a, flags!(EVEX_W));

// Integers.
pub const VPADDD: Opcode = op(1, 1, 0xfe, flags!(WORDS | COMMUTES));
pub const VPSUBD: Opcode = op(1, 1, 0xfa, flags!(WORDS));
pub const VPMULLD: Opcode = op(1, 2, 0x40, flags!(WORDS | COMMUTES));
pub const VPMINSD: Opcode = op(1, 2, 0x39, flags!(WORDS | COMMUTES));
pub const VPMINUD: Opcode = op(1, 2, 0x3b, flags!(WORDS | COMMUTES));
pub const VPMAXSD: Opcode = op(1, 2, 0x3d, flags!(WORDS | COMMUTES));
pub const VPMAXUD: Opcode = op(1, 2, 0x3f, flags!(WORDS | COMMUTES));
pub const VPAND: Opcode = op(1, 1, 0xdb, flags!(WORDS | COMMUTES));
pub const VPANDN: Opcode = op(1, 1, 0xdf, flags!(WORDS));
pub const VPOR: Opcode = op(1, 1, 0xeb, flags!(WORDS | COMMUTES));
pub const VPXOR: Opcode = op(1, 1, 0xef, flags!(WORDS | COMMUTES));
pub const VPTERNLOGD: Opcode = op(1, 3, 0x25, flags!(WORDS | IMM8 | EVEX_ONLY));
pub const VPSRLVD: Opcode = op(1, 2, 0x45, flags!(WORDS));
pub const VPSRAVD: Opcode = op(1, 2, 0x46, flags!(WORDS));
pub const VPSLLVD: Opcode = op(1, 2, 0x47, flags!(WORDS));
pub const VPSRLD: Opcode = op(1, 1, 0x72, flags!(WORDS | IMM8 | EVEX_MEMORY)).digit(2);
pub const VPSRAD: Opcode = op(1, 1, 0x72, flags!(WORDS | IMM8 | EVEX_MEMORY)).digit(4);
pub const VPSLLD: Opcode = op(1, 1, 0x72, flags!(WORDS | IMM8 | EVEX_MEMORY)).digit(6);
pub const VPCMPEQD: Opcode = op(1, 1, 0x76, flags!(COMMUTES));
pub const VPCMPGTD: Opcode = op(1, 1, 0x66, flags!());
pub const VPCMPD: Opcode = op(1, 3, 0x1f, flags!(WORDS | IMM8 | EVEX_ONLY));
pub const VPCMPUD: Opcode = op(1, 3, 0x1e, flags!(WORDS | IMM8 | EVEX_ONLY));
pub const VPTESTMD: Opcode = op(1, 2, 0x27, flags!(WORDS | COMMUTES | EVEX_ONLY));
pub const VPTESTNMD: Opcode = op(2, 2, 0x27, flags!(WORDS | COMMUTES | EVEX_ONLY));

// Halves and bytes.
pub const VPADDW: Opcode = op(1, 1, 0xfd, flags!(COMMUTES));
pub const VPSUBW: Opcode = op(1, 1, 0xf9, flags!());
pub const VPSUBUSW: Opcode = op(1, 1, 0xd9, flags!());
pub const VPMINUW: Opcode = op(1, 2, 0x3a, flags!(COMMUTES));
pub const VPMAXUW: Opcode = op(1, 2, 0x3e, flags!(COMMUTES));
pub const VPMADDUBSW: Opcode = op(1, 2, 0x04, flags!());
pub const VPERMI2W: Opcode = op(1, 2, 0x75, flags!(W | EVEX_ONLY));
pub const VPMULLW: Opcode = op(1, 1, 0xd5, flags!(COMMUTES));
pub const VPMULHUW: Opcode = op(1, 1, 0xe4, flags!(COMMUTES));
pub const VPMULHRSW: Opcode = op(1, 2, 0x0b, flags!(COMMUTES));
pub const VPMADDWD: Opcode = op(1, 1, 0xf5, flags!(COMMUTES));
pub const VPSRLW: Opcode = op(1, 1, 0x71, flags!(IMM8 | EVEX_MEMORY)).digit(2);
pub const VPSLLW: Opcode = op(1, 1, 0x71, flags!(IMM8 | EVEX_MEMORY)).digit(6);
pub const VPBLENDW: Opcode = op(1, 3, 0x0e, flags!(IMM8));
pub const VPACKSSDW: Opcode = op(1, 1, 0x6b, flags!());
pub const VPACKUSWB: Opcode = op(1, 1, 0x67, flags!());
pub const VPSHUFB: Opcode = op(1, 2, 0x00, flags!());

// Shuffles and blends of words.
pub const VPSHUFD: Opcode = op(1, 1, 0x70, flags!(WORDS | IMM8));
pub const VSHUFPS: Opcode = op(0, 1, 0xc6, flags!(WORDS | IMM8));
pub const VUNPCKLPS: Opcode = op(0, 1, 0x14, flags!(WORDS));
pub const VUNPCKHPS: Opcode = op(0, 1, 0x15, flags!(WORDS));
pub const VPERMPS: Opcode = op(1, 2, 0x16, flags!(WORDS));
pub const VPERMI2PS: Opcode = op(1, 2, 0x77, flags!(WORDS | EVEX_ONLY));
pub const VBLENDPS: Opcode = op(1, 3, 0x0c, flags!(IMM8));
pub const VBLENDVPS: Opcode = op(1, 3, 0x4a, flags!(IMM8));
pub const VBLENDMPS: Opcode = op(1, 2, 0x65, flags!(WORDS | EVEX_ONLY));

// Masks in vectors.
pub const VMOVMSKPS: Opcode = op(0, 1, 0x50, flags!(NO_MEMORY));
pub const VTESTPS: Opcode = op(1, 2, 0x0e, flags!(TESTS));

// Masks in mask registers. Those with two sources are encoded as 256 bits wide.
pub const KMOVW: Opcode = op(0, 1, 0x90, flags!()).reads(2);
pub const KMOVW_STORE: Opcode = op(0, 1, 0x91, flags!(STORES)).reads(2);
pub const KMOVW_IN: Opcode = op(0, 1, 0x92, flags!(NO_MEMORY));
pub const KMOVW_OUT: Opcode = op(0, 1, 0x93, flags!(NO_MEMORY));
pub const KANDW: Opcode = op(0, 1, 0x41, flags!(NO_MEMORY));
pub const KANDNW: Opcode = op(0, 1, 0x42, flags!(NO_MEMORY));
pub const KNOTW: Opcode = op(0, 1, 0x44, flags!(NO_MEMORY));
pub const KORW: Opcode = op(0, 1, 0x45, flags!(NO_MEMORY));
pub const KXORW: Opcode = op(0, 1, 0x47, flags!(NO_MEMORY));
pub const KUNPCKBW: Opcode = op(1, 1, 0x4b, flags!(NO_MEMORY));
pub const KORTESTW: Opcode = op(0, 1, 0x98, flags!(NO_MEMORY | TESTS));
pub const KSHIFTRW: Opcode = op(1, 3, 0x30, flags!(NO_MEMORY | IMM8 | W));
