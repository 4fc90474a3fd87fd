//! One instruction to bytes, with a legacy, VEX or EVEX prefix.

use super::opcode::{Flags, Opcode};

/// The vector length that an instruction is encoded with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// 128 bits, or no vector at all.
    X,
    Y,
    Z,
}

impl Width {
    pub fn bytes(self) -> usize {
        16 << self as usize
    }
}

/// ModRM's `r/m` operand. Registers go by their number within their class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rm {
    Register(u8),
    Memory {
        base: u8,
        /// A register, and the logarithm of its scale.
        index: Option<(u8, u8)>,
        displacement: i32,
    },
    /// An offset in the bytes being written, reached from the instruction pointer.
    Image(u32),
}

pub const STACK_POINTER: u8 = 4;

impl Rm {
    pub fn at(base: u8, displacement: i32) -> Rm {
        Rm::Memory { base, index: None, displacement }
    }
}

/// The fields of an instruction.
#[derive(Clone, Copy, Debug)]
pub struct Fields {
    pub opcode: Opcode,
    pub width: Width,
    pub reg: u8,
    pub vvvv: u8,
    pub rm: Rm,
    /// A mask register, or 0 for none.
    pub mask: u8,
    pub zeroing: bool,
    pub broadcast: bool,
    /// Whether the result is a mask register, which only EVEX can say.
    pub compares: bool,
    pub immediate: i32,
}

impl Fields {
    pub fn new(opcode: Opcode, width: Width, reg: u8, rm: Rm) -> Fields {
        let (zeroing, broadcast, compares) = (false, false, false);
        Fields { opcode, width, reg, vvvv: 0, rm, mask: 0, zeroing, broadcast, compares, immediate: 0 }
    }

    /// Appends the instruction.
    pub fn encode(&self, out: &mut Vec<u8>) {
        let mut opcode = self.opcode;
        // The arithmetic group has a twin that takes a byte.
        let short = opcode.is(Flags::IMM32) && opcode.byte == 0x81 && i8::try_from(self.immediate).is_ok();
        if short {
            opcode = opcode.plus(2);
        }
        let mut scale = 1;
        if opcode.is(Flags::LEGACY) {
            self.legacy_prefix(out);
        } else if self.needs_evex() {
            self.evex_prefix(out);
            scale = self.evex_scale();
        } else if let Rm::Register(high @ 8..) = self.rm
            && self.vvvv < 8
            && opcode.is(Flags::COMMUTES)
        {
            // Only `vvvv` can name a high register in the shorter prefix.
            return Fields { vvvv: high, rm: Rm::Register(self.vvvv), ..*self }.encode(out);
        } else {
            self.vex_prefix(out);
        }
        out.push(opcode.byte);
        let immediate_bytes =
            if short || opcode.is(Flags::IMM8) { 1 } else { 4 * usize::from(opcode.is(Flags::IMM32)) };
        self.operand(out, scale, immediate_bytes);
        match immediate_bytes {
            0 => {}
            1 => out.push(self.immediate as u8),
            _ => out.extend_from_slice(&self.immediate.to_le_bytes()),
        }
    }

    /// The bytes that a one-byte displacement counts in.
    pub fn displacement_scale(&self) -> i32 {
        if !self.opcode.is(Flags::LEGACY) && self.needs_evex() { self.evex_scale() } else { 1 }
    }

    fn evex_scale(&self) -> i32 {
        match self.opcode.memory {
            _ if self.broadcast => 4,
            0 => self.width.bytes() as i32,
            bytes => i32::from(bytes),
        }
    }

    fn needs_evex(&self) -> bool {
        let (high_rm, in_memory) = match self.rm {
            Rm::Register(number) => (number, false),
            _ => (0, true),
        };
        self.width == Width::Z
            || (self.reg | self.vvvv | high_rm) >= 16
            || self.mask != 0
            || self.broadcast
            || self.compares
            || self.opcode.is(Flags::EVEX_ONLY)
            || in_memory && self.opcode.is(Flags::EVEX_MEMORY)
    }

    /// The bits R, X and B, in that order from the highest.
    fn extensions(&self) -> u8 {
        let (x, b) = match self.rm {
            Rm::Register(number) => (number >> 4, number >> 3),
            Rm::Memory { base, index, .. } => (index.map_or(0, |(index, _)| index >> 3), base >> 3),
            Rm::Image(_) => (0, 0),
        };
        (self.reg >> 3 & 1) << 2 | (x & 1) << 1 | b & 1
    }

    fn legacy_prefix(&self, out: &mut Vec<u8>) {
        if self.opcode.is(Flags::LOCK) {
            out.push(0xf0);
        }
        if self.opcode.prefix != 0 {
            out.push([0x66, 0xf3, 0xf2][usize::from(self.opcode.prefix) - 1]);
        }
        let rex = u8::from(self.opcode.is(Flags::W)) << 3 | self.extensions();
        if rex != 0 || self.opcode.is(Flags::BYTE) {
            out.push(0x40 | rex);
        }
        if self.opcode.map != 0 {
            out.push(0x0f);
        }
    }

    fn vex_prefix(&self, out: &mut Vec<u8>) {
        let (extensions, w) = (self.extensions(), self.opcode.is(Flags::W));
        let tail = (!self.vvvv & 15) << 3 | (self.width as u8) << 2 | self.opcode.prefix;
        if extensions & 3 == 0 && !w && self.opcode.map == 1 {
            out.extend_from_slice(&[0xc5, (!extensions & 4) << 5 | tail]);
        } else {
            out.extend_from_slice(&[0xc4, !extensions << 5 | self.opcode.map, u8::from(w) << 7 | tail]);
        }
    }

    fn evex_prefix(&self, out: &mut Vec<u8>) {
        let high_v = match self.rm {
            Rm::Memory { index: Some((index, _)), .. } if self.opcode.is(Flags::VECTOR_INDEX) => index,
            _ => self.vvvv,
        };
        out.extend_from_slice(&[
            0x62,
            !self.extensions() << 5 | !self.reg & 16 | self.opcode.map,
            u8::from(self.opcode.is(Flags::W | Flags::EVEX_W)) << 7
                | (!self.vvvv & 15) << 3
                | 4
                | self.opcode.prefix,
            u8::from(self.zeroing) << 7
                | (self.width as u8) << 5
                | u8::from(self.broadcast) << 4
                | (!high_v & 16) >> 1
                | self.mask,
        ]);
    }

    /// ModRM, SIB and the displacement, whose one-byte form counts in units of `scale`.
    fn operand(&self, out: &mut Vec<u8>, scale: i32, immediate_bytes: usize) {
        let reg = (self.reg & 7) << 3;
        match self.rm {
            Rm::Register(number) => out.push(0xc0 | reg | number & 7),
            Rm::Image(offset) => {
                out.push(reg | 5);
                let next = out.len() + 4 + immediate_bytes;
                out.extend_from_slice(&offset.wrapping_sub(next as u32).to_le_bytes());
            }
            Rm::Memory { base, index, displacement } => {
                let scaled = displacement >> scale.trailing_zeros();
                let mode = match i8::try_from(scaled) {
                    _ if displacement == 0 && base & 7 != 5 => 0,
                    Ok(_) if scaled * scale == displacement => 0x40,
                    _ => 0x80,
                };
                if index.is_some() || base & 7 == STACK_POINTER {
                    let (index, shift) = index.unwrap_or((STACK_POINTER, 0));
                    out.extend_from_slice(&[mode | reg | 4, shift << 6 | (index & 7) << 3 | base & 7]);
                } else {
                    out.push(mode | reg | base & 7);
                }
                match mode {
                    0 => {}
                    0x40 => out.push(scaled as u8),
                    _ => out.extend_from_slice(&displacement.to_le_bytes()),
                }
            }
        }
    }
}
