//! What can be asked of assembly programs and their targets.

use quadrille_arb::limits::*;
use quadrille_arb::{Target, Usage};

use super::{Assembly, ParameterArray, parse_target};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::value::Values;

/// How much of a resource a program uses, or its limit. Nothing is emulated, so the native counts are the same.
fn resource(name: u32, target: Target, usage: Usage) -> Option<u32> {
    let is_fragment = target == Target::Fragment;
    Some(match name {
        PROGRAM_INSTRUCTIONS_ARB | PROGRAM_NATIVE_INSTRUCTIONS_ARB => usage.instructions,
        MAX_PROGRAM_INSTRUCTIONS_ARB | MAX_PROGRAM_NATIVE_INSTRUCTIONS_ARB => MAX_INSTRUCTIONS,
        PROGRAM_TEMPORARIES_ARB | PROGRAM_NATIVE_TEMPORARIES_ARB => usage.temporaries,
        MAX_PROGRAM_TEMPORARIES_ARB | MAX_PROGRAM_NATIVE_TEMPORARIES_ARB => MAX_TEMPORARIES,
        PROGRAM_PARAMETERS_ARB | PROGRAM_NATIVE_PARAMETERS_ARB => usage.parameters,
        MAX_PROGRAM_PARAMETERS_ARB | MAX_PROGRAM_NATIVE_PARAMETERS_ARB => MAX_PARAMETERS,
        PROGRAM_ATTRIBS_ARB | PROGRAM_NATIVE_ATTRIBS_ARB => usage.attributes,
        MAX_PROGRAM_ATTRIBS_ARB | MAX_PROGRAM_NATIVE_ATTRIBS_ARB => MAX_ATTRIBUTES,
        PROGRAM_ADDRESS_REGISTERS_ARB | PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => usage.address_registers,
        MAX_PROGRAM_ADDRESS_REGISTERS_ARB | MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => {
            if is_fragment {
                0
            } else {
                MAX_ADDRESS_REGISTERS
            }
        }
        MAX_PROGRAM_LOCAL_PARAMETERS_ARB => MAX_LOCAL_PARAMETERS,
        MAX_PROGRAM_ENV_PARAMETERS_ARB => MAX_ENV_PARAMETERS,
        _ if !is_fragment => return None,
        PROGRAM_ALU_INSTRUCTIONS_ARB | PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB => {
            usage.instructions - usage.texture_instructions
        }
        PROGRAM_TEX_INSTRUCTIONS_ARB | PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB => usage.texture_instructions,
        PROGRAM_TEX_INDIRECTIONS_ARB | PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB => usage.texture_indirections,
        MAX_PROGRAM_ALU_INSTRUCTIONS_ARB
        | MAX_PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB
        | MAX_PROGRAM_TEX_INSTRUCTIONS_ARB
        | MAX_PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB
        | MAX_PROGRAM_TEX_INDIRECTIONS_ARB
        | MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB => MAX_INSTRUCTIONS,
        _ => return None,
    })
}

impl Assembly {
    /// The answer to `glGet`, if `name` is of these extensions.
    pub(in crate::compat) fn get(&self, name: u32) -> Option<Values> {
        let position = self.error.as_ref().map_or(-1, |&(position, _)| position as i64);
        (name == PROGRAM_ERROR_POSITION_ARB).then(|| position.into())
    }

    /// `glGetProgramivARB`
    pub fn program_state(&self, target: u32, name: u32) -> Result<Values> {
        let target = parse_target(target)?;
        let state = &self.targets[target as usize];
        let usage = state.code.as_ref().map_or_else(Usage::default, |code| code.usage);
        Ok(match name {
            PROGRAM_LENGTH_ARB => state.code.as_ref().map_or(0, |code| code.text.len()).into(),
            PROGRAM_FORMAT_ARB => PROGRAM_FORMAT_ASCII_ARB.into(),
            PROGRAM_BINDING_ARB => state.bound.name().into(),
            PROGRAM_UNDER_NATIVE_LIMITS_ARB => true.into(),
            _ => resource(name, target, usage)
                .map_or_else(|| unknown(name, "a property of the program"), Ok)?
                .into(),
        })
    }

    /// `glGetProgramStringARB`
    pub fn program_text(&self, target: u32, name: u32) -> Result<&[u8]> {
        let code = &self.targets[parse_target(target)? as usize].code;
        if name != PROGRAM_STRING_ARB {
            return unknown(name, "a string of the program");
        }
        Ok(code.as_ref().map_or(&[], |code| &code.text))
    }

    pub fn program_parameter(&self, target: u32, array: ParameterArray, index: u32) -> Result<Values> {
        Ok(Values::of(self.parameter(parse_target(target)?, array, array.check(index, 1)?.start)))
    }
}
