//! The text form of a function. Uniform values are named `s`, varying ones `v`, and constants are
//! written where they are used.

use std::fmt::{self, Write};

use crate::{Address, Function, Memory, Op, Type, Value};

struct Printer<'f> {
    function: &'f Function,
    varying: Vec<bool>,
}

fn constant(bits: u32, ty: Type) -> String {
    match ty {
        Type::F32 => format!("{:?}", f32::from_bits(bits)),
        Type::Bool => (bits != 0).to_string(),
        _ if bits.cast_signed().unsigned_abs() < 0x8000 => bits.cast_signed().to_string(),
        _ => format!("{bits:#x}"),
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

impl Printer<'_> {
    fn value(&self, value: Value) -> String {
        match self.function.insts.get(value.index()).map(|inst| (&inst.op, inst.ty)) {
            Some((&Op::Const(bits), ty)) => constant(bits, ty),
            _ if self.varying.get(value.index()) == Some(&true) => format!("v{}", value.0),
            _ => format!("s{}", value.0),
        }
    }

    /// The name of an operation with its immediate operands, and its addresses.
    fn head(op: &Op, ty: Type) -> (String, &[Address]) {
        let one = std::slice::from_ref;
        let kind = |memory: &Memory| if *memory == Memory::Changing { ".changing" } else { "" };
        match op {
            Op::ConstLanes(lanes) => (format!("[{}]", list(lanes.iter().map(|&x| constant(x, ty)))), &[]),
            Op::Unary(op, _) => (format!("{op:?}"), &[]),
            Op::Binary(op, ..) => (format!("{op:?}"), &[]),
            Op::Compare(op, ..) => (format!("{op:?}"), &[]),
            Op::ShuffleBytes(_, pattern) => (format!("ShuffleBytes{pattern:?}"), &[]),
            Op::ShuffleQuads(_, _, pattern) => (format!("ShuffleQuads{pattern:?}"), &[]),
            Op::Extract(_, lane) => (format!("Extract.{lane}"), &[]),
            Op::MaskBits { first, .. } => (format!("MaskBits.{first}"), &[]),
            Op::Word(_, word) => (format!("Word.{word}"), &[]),
            Op::Load(address, memory) => (format!("Load{}", kind(memory)), one(address)),
            Op::LoadRuns(runs, memory) => (format!("LoadRuns{}", kind(memory)), runs),
            Op::Gather { address, words, memory, .. } => {
                (format!("Gather.{words}{}", kind(memory)), one(address))
            }
            Op::Footprint { address, texels, .. } => (format!("Footprint.{texels:?}"), one(address)),
            Op::Table { address, words, per_quad, .. } => {
                (format!("Table.{words}{}", if *per_quad { ".quad" } else { "" }), one(address))
            }
            Op::Store(address, _) => ("Store".into(), one(address)),
            Op::StoreNarrow(address, _, width) => (format!("Store.{width:?}"), one(address)),
            Op::AtomicAdd(address, _) => ("AtomicAdd".into(), one(address)),
            Op::Exchange(address, _) => ("Exchange".into(), one(address)),
            Op::CompareExchange { address, .. } => ("CompareExchange".into(), one(address)),
            Op::StoreRuns { runs, .. } => ("StoreRuns".into(), runs),
            Op::StoreCompressed { address, .. } => ("StoreCompressed".into(), one(address)),
            Op::Scatter { address, .. } => ("Scatter".into(), one(address)),
            _ => (format!("{op:?}").chars().take_while(char::is_ascii_alphabetic).collect(), &[]),
        }
    }

    fn operation(&self, op: &Op, ty: Type) -> String {
        let (mut text, addresses) = Self::head(op, ty);
        let mut operands = Vec::new();
        op.for_each_operand(|operand| {
            operands.push(match addresses.get(operands.len()) {
                Some(address) => format!("[{}{:+}]", self.value(operand), address.offset),
                None => self.value(operand),
            });
        });
        if !operands.is_empty() {
            let _ = write!(text, " {}", list(operands));
        }
        text
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lanes, scratch, data) = (self.lanes, self.scratch_bytes, self.data.len());
        writeln!(f, "kernel of {lanes} lanes, {scratch} bytes of scratch, {data} words of data")?;
        let printer = Printer { function: self, varying: self.varying() };
        let mut depth = 1_usize;
        for (index, inst) in self.insts.iter().enumerate() {
            if matches!(inst.op, Op::Const(_)) {
                continue;
            }
            depth = depth.saturating_sub(matches!(inst.op, Op::Else | Op::EndIf | Op::EndLoop).into());
            write!(f, "{:1$}", "", 2 * depth.min(40))?;
            if inst.ty != Type::Void {
                write!(f, "{}: {:?} = ", printer.value(Value(index as u32)), inst.ty)?;
            }
            writeln!(f, "{}", printer.operation(&inst.op, inst.ty))?;
            depth += usize::from(matches!(inst.op, Op::If(_) | Op::Else | Op::Loop));
        }
        Ok(())
    }
}
