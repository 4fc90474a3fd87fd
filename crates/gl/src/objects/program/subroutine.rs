//! The subroutines that a context chooses. The choices last only until a stage gets another program.

use quadrille_glsl::Stage;
use quadrille_glsl::program::{LinkedStage, SubroutineUniform};

use super::current::Shading;
use crate::error::{Result, below};
use crate::names::gl::*;

/// Each location that an active subroutine uniform has.
fn locations(stage: &LinkedStage) -> impl Iterator<Item = (usize, &SubroutineUniform)> {
    stage.subroutine_uniforms.iter().flat_map(|uniform| {
        (0..uniform.array_length.unwrap_or(1))
            .map(move |element| ((uniform.location + element) as usize, uniform))
    })
}

impl Shading {
    fn code(&self, stage: Stage) -> Result<&LinkedStage> {
        let code = self.stage(stage).and_then(|in_use| in_use.executable.linked().stage(stage));
        code.ok_or_else(|| error!(INVALID_OPERATION, "no {stage} shader is in use"))
    }

    /// `choices` has an index for each location. Those for the locations that no uniform has are ignored.
    pub fn choose_subroutines(&mut self, stage: Stage, choices: &[u32]) -> Result {
        let code = self.code(stage)?;
        let count = code.subroutine_locations as usize;
        ensure!(
            choices.len() == count,
            INVALID_VALUE,
            "the {stage} shader needs {count} subroutines, not {}",
            choices.len()
        );
        for (index, _) in locations(code).map(|(location, uniform)| (choices[location], uniform)) {
            let exists = code.subroutines.iter().any(|subroutine| subroutine.index == index);
            ensure!(exists, INVALID_VALUE, "the {stage} shader has no subroutine {index}");
        }
        for (index, uniform) in locations(code).map(|(location, uniform)| (choices[location], uniform)) {
            let name = &uniform.name;
            ensure!(
                uniform.compatible.contains(&index),
                INVALID_OPERATION,
                "subroutine {index} does not have the type of `{name}`"
            );
        }
        choices.clone_into(&mut self.choices[stage]);
        Ok(())
    }

    pub fn chosen_subroutine(&self, stage: Stage, location: i32) -> Result<u32> {
        let code = self.code(stage)?;
        let location = below(location.cast_unsigned(), code.subroutine_locations as usize, "the location")?;
        let uniform = locations(code).find(|&(own, _)| own == location);
        Ok(uniform.map_or(INVALID_INDEX, |(_, uniform)| {
            self.choices[stage].get(location).copied().unwrap_or(uniform.compatible[0])
        }))
    }
}
