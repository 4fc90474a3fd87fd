//! `--emit`: the stages of a compilation, as text.

use std::sync::Arc;

use quadrille_glsl::{Program, Stage};
use quadrille_runtime::{Device, DeviceOptions, Listing};

use super::{Args, Checked, Linked, Refusal, link_shaders};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Emit {
    /// The typed tree
    Ast,
    /// The kernel in the lane IR, optimised
    Ir,
    /// The kernel in Cranelift's IR
    Clif,
    /// The kernel's machine instructions
    Asm,
}

/// Fills in what each valid file emits. Without `--link`, a kernel comes from linking its file alone.
pub fn all(form: Emit, args: &Args, files: &mut [Checked], program: Option<&Linked>) {
    let listing = match form {
        Emit::Ast => None,
        Emit::Ir => Some(Listing::Ir),
        Emit::Clif => Some(Listing::Clif),
        Emit::Asm => Some(Listing::Asm),
    };
    for file in files {
        let Ok(shader) = &file.shader else { continue };
        file.emitted = match (listing, program) {
            (None, _) => Some(Ok(shader.module().to_string())),
            (Some(listing), Some(Ok(program))) => Some(kernel(program, shader.stage(), listing, args)),
            (Some(_), _) if args.link => None,
            (Some(listing), _) => Some(
                link_shaders(&[shader]).and_then(|program| kernel(&program, shader.stage(), listing, args)),
            ),
        };
    }
}

fn kernel(program: &Arc<Program>, stage: Stage, listing: Listing, args: &Args) -> Result<String, Refusal> {
    let options = DeviceOptions { threads: Some(1), ..args.limits.limits().device_options() };
    let list = || {
        let device = Device::new(options)?;
        device.program(Arc::clone(program))?.listing(stage, args.backend.unwrap_or(device.backend()), listing)
    };
    list().map_err(|error| Refusal::Other(quadrille::Error::from(error).into()))
}
