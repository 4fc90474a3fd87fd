//! Shorter addresses for constants and spill slots.
//!
//! Code that outgrows the CPU's caches of instructions runs only as fast as its bytes are fetched, and a third
//! of a shader's instructions have a displacement of four bytes. Such code needs few general registers. So some
//! are set aside as *anchors*, each pointing into a much-used stretch of the pool or the frame, which a
//! displacement of one byte then reaches.

use rustc_hash::FxHashMap;

use super::code::{Class, Code, Inst};
use super::encode::{Fields, Rm, STACK_POINTER};

/// Shorter code fits the caches anyway.
const MIN_INSTRUCTIONS: usize = 2500;
/// Code keeps all its general registers if more than one in this many values needs one.
const GENERAL_ODDS: usize = 6;
/// rbx, rbp, r11 and r13 to r15. r12 would lengthen the address by a byte.
const REGISTERS: u16 = 0xe828;

/// The general registers to set aside, a bit each.
pub fn reserved(code: &Code) -> u16 {
    let is_general = |inst: &&Inst| inst.result.is_some() && code.class(inst.result) == Class::General;
    let is_worth_it = code.insts.len() >= MIN_INSTRUCTIONS
        && code.insts.iter().filter(is_general).count() * GENERAL_ODDS <= code.insts.len();
    if is_worth_it { REGISTERS } else { 0 }
}

/// A place in the pool or the frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Pool(i32),
    Frame(i32),
}

impl Place {
    pub fn operand(self) -> Rm {
        match self {
            Place::Pool(offset) => Rm::Image(offset as u32),
            Place::Frame(offset) => Rm::at(STACK_POINTER, offset),
        }
    }
}

/// The place that would anchor an instruction's long address, and the displacement from there.
fn anchorage(fields: &Fields) -> Option<(Place, i32)> {
    let (place, offset): (fn(i32) -> Place, i32) = match fields.rm {
        Rm::Image(offset) => (Place::Pool, offset as i32),
        Rm::Memory { base: STACK_POINTER, index: None, displacement } => (Place::Frame, displacement),
        _ => return None,
    };
    let reach = 128 * fields.displacement_scale();
    // The stack pointer is an anchor itself, for the start of the frame.
    let start = if place(0) == Place::Frame(0) { reach } else { 0 };
    let middle = (offset - start) / (2 * reach) * (2 * reach) + start + reach;
    (offset >= start).then(|| (place(middle), offset - middle))
}

/// Each anchor's register.
#[derive(Default)]
pub struct Anchors(pub Vec<(Place, u8)>);

impl Anchors {
    /// Gives the registers to the places that the most instructions would use.
    pub fn choose(registers: u16, instructions: impl Iterator<Item = Fields>) -> Anchors {
        if registers == 0 {
            return Anchors::default();
        }
        let mut uses = FxHashMap::<Place, u32>::default();
        instructions
            .filter_map(|fields| anchorage(&fields))
            .for_each(|(place, _)| *uses.entry(place).or_default() += 1);
        let mut places: Vec<Place> = uses.keys().copied().collect();
        places.sort_unstable_by_key(|place| (std::cmp::Reverse(uses[place]), *place));
        Anchors(places.into_iter().zip((0..16).filter(|number| registers >> number & 1 == 1)).collect())
    }

    pub fn shorten(&self, fields: &mut Fields) {
        if !self.0.is_empty()
            && let Some((place, displacement)) = anchorage(fields)
            && let Some(&(_, register)) = self.0.iter().find(|(anchor, _)| *anchor == place)
        {
            fields.rm = Rm::at(register, displacement);
        }
    }
}
