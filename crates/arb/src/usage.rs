//! Counts the resources of a whole program, and checks the rules that only the whole can break.

use rustc_hash::FxHashSet;

use crate::limits::*;
use crate::parameter::Parameter;
use crate::program::{Destination, Fog, Instruction, Opcode, Program, Register};

/// What `glGetProgramivARB` reports of a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// Instructions of all kinds.
    pub instructions: u32,
    /// Those that sample a texture, and `KIL`.
    pub texture_instructions: u32,
    /// The length of the chain of dependent texture instructions (`ARB_fragment_program`, section 3.11.6).
    pub texture_indirections: u32,
    /// Variables declared with `TEMP`.
    pub temporaries: u32,
    /// Distinct state vectors and constants.
    pub parameters: u32,
    /// Distinct attributes.
    pub attributes: u32,
    /// Variables declared with `ADDRESS`.
    pub address_registers: u32,
}

fn is_texture(instruction: &Instruction) -> bool {
    matches!(instruction.opcode, Opcode::Tex | Opcode::Txb | Opcode::Txp | Opcode::Kil)
}

pub fn count(program: &Program) -> Result<Usage, String> {
    let usage = Usage {
        instructions: program.instructions.len() as u32,
        texture_instructions: program.instructions.iter().filter(|each| is_texture(each)).count() as u32,
        texture_indirections: indirections(&program.instructions),
        temporaries: program.temporaries,
        parameters: parameters(program)?,
        attributes: program.attributes.len() as u32,
        address_registers: program.address_registers,
    };
    // The options reserve what it takes to do their work in the program itself.
    let has_fog = u32::from(program.options.fog.is_some());
    let reserved_instructions = match program.options.fog {
        Some(Fog::Linear) => 2,
        Some(Fog::Exp) => 3,
        Some(Fog::Exp2) => 4,
        None => 4 * u32::from(program.options.position_invariant),
    };
    for (name, used, limit) in [
        ("instructions", usage.instructions, MAX_INSTRUCTIONS - reserved_instructions),
        ("temporaries", usage.temporaries, MAX_TEMPORARIES - has_fog),
        ("parameters", usage.parameters, MAX_PARAMETERS - 2 * has_fog),
        ("address registers", usage.address_registers, MAX_ADDRESS_REGISTERS),
    ] {
        if used > limit {
            return Err(format!("the program has {used} {name}, and the limit is {limit}"));
        }
    }
    Ok(usage)
}

/// Each element of an array with relative addressing counts, and any other parameter counts once.
fn parameters(program: &Program) -> Result<u32, String> {
    let (mut relative, mut repeated_constants) = (FxHashSet::default(), 0);
    for &element in program.arrays.iter().filter(|array| array.is_relative).flat_map(|array| &array.elements)
    {
        match element {
            _ if relative.insert(element) => {}
            Parameter::Constant(_) => repeated_constants += 1,
            _ => return Err("a state vector is bound twice in arrays with relative addressing".into()),
        }
    }
    Ok(program.parameters.len() as u32 + repeated_constants)
}

fn indirections(instructions: &[Instruction]) -> u32 {
    // The temporaries that the current node has written, and those that its ALU instructions name.
    let (mut written, mut in_alu) = (FxHashSet::default(), FxHashSet::default());
    let mut nodes = 1;
    for instruction in instructions {
        let result = match instruction.destination {
            Destination::Temporary(index) => Some(index),
            _ => None,
        };
        let mut sources = instruction.sources.iter().filter_map(|source| match source.register {
            Register::Temporary(index) => Some(index),
            _ => None,
        });
        if !is_texture(instruction) {
            in_alu.extend(sources.chain(result));
        } else if sources.any(|source| written.contains(&source))
            || result.is_some_and(|result| in_alu.contains(&result))
        {
            nodes += 1;
            written.clear();
            in_alu.clear();
        }
        written.extend(result);
    }
    nodes
}
