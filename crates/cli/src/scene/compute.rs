//! What `bench` dispatches: a compute shader, with buffers and images made to fit it.

use std::path::Path;

use anyhow::{Context, Result, bail};
use quadrille::authoring::{self, set_numbers, uniform_role};
use quadrille::{Buffer, Format, Program, Renderer, Texture};
use quadrille_glsl::hir::{Dimension, Scalar};
use quadrille_glsl::program::{self as linked, UniformPlace};

use super::textures::{Encoding, Uploads};
use super::{SceneArgs, uniforms};
use crate::files;
use crate::options::{parse_amount, parse_assignment};
use crate::shaders::ShaderFile;
use crate::texture::TextureSpec;

/// The least limit that OpenGL allows on the workgroups along an axis.
const MAX_DEFAULT_WORKGROUPS: u64 = 65_535;

#[derive(clap::Args)]
#[command(next_help_heading = "Compute shaders")]
pub struct ComputeArgs {
    /// The workgroups to dispatch [default: an invocation for each pixel of --size]
    #[arg(long, value_name = "X[,Y[,Z]]", value_parser = parse_workgroups)]
    workgroups: Option<[u32; 3]>,
    /// Give a storage block the bytes of a file, or so many zeros [default: an element for each invocation]
    #[arg(long = "buffer", value_name = "BLOCK=FILE|BYTES", value_parser = parse_assignment)]
    buffers: Vec<(String, String)>,
}

fn parse_workgroups(text: &str) -> Result<[u32; 3], String> {
    let counts = text.split([',', 'x']).map(|count| count.trim().parse().ok().filter(|&count| count > 0));
    let counts: Option<Vec<u32>> = counts.collect();
    let counts =
        counts.filter(|it| it.len() <= 3).ok_or("expected up to three numbers above zero, as in 64,64")?;
    Ok(std::array::from_fn(|axis| counts.get(axis).copied().unwrap_or(1)))
}

/// A compute shader with all that it reads and writes.
pub struct Dispatch {
    pub program: Program,
    pub workgroups: [u32; 3],
    /// Along each axis.
    pub invocations: [u64; 3],
}

impl Dispatch {
    pub fn compile(renderer: &Renderer, file: &ShaderFile) -> Result<Program> {
        Ok(Program::builder(&file.compile(renderer)?).build(renderer)?)
    }

    pub fn new(
        renderer: &mut Renderer,
        program: Program,
        scene: &SceneArgs,
        args: &ComputeArgs,
    ) -> Result<Self> {
        // The command's own warnings name its options.
        renderer.on_warning(|_| {});
        let size = program.workgroup_size().context("there is no compute shader")?;
        let workgroups = args.workgroups.unwrap_or_else(|| covering(scene.size, size, &program));
        let invocations = [0, 1, 2].map(|axis| u64::from(workgroups[axis]) * u64::from(size[axis]));
        let mut dispatch = Dispatch { program, workgroups, invocations };
        dispatch.set_options(renderer, scene)?;
        dispatch.make_buffers(renderer, args)?;
        dispatch.supply(renderer, scene)?;
        Ok(dispatch)
    }

    pub fn count(&self) -> u64 {
        self.invocations.into_iter().fold(1, u64::saturating_mul)
    }

    fn set_options(&mut self, renderer: &mut Renderer, scene: &SceneArgs) -> Result<()> {
        for (name, text) in &scene.uniforms {
            uniforms::set_from_text(std::slice::from_mut(&mut self.program), name, text)
                .with_context(|| format!("--uniform {name}={text}"))?;
        }
        for (name, text) in &scene.textures {
            let mut set = || -> Result<()> {
                let spec = TextureSpec::parse(text, Path::new(""));
                let (texels, sampling) = (spec.read(Path::new(""))?.into(), spec.sampling);
                let encoding = Encoding {
                    format: if sampling.is_srgb == Some(true) { Format::Srgba8 } else { Format::Rgba8 },
                    is_flipped: sampling.is_flipped.unwrap_or(spec.dimension() == authoring::Dimension::D2),
                };
                let texture = Uploads::default().texture(renderer, &texels, encoding)?;
                Ok(self.program.set(name, texture.with_sampler(sampling.sampler(spec.dimension())))?)
            };
            set().with_context(|| format!("--texture {name}"))?;
        }
        Ok(())
    }

    fn make_buffers(&mut self, renderer: &mut Renderer, args: &ComputeArgs) -> Result<()> {
        let linked = authoring::linked(&self.program);
        for block in
            linked.storage_blocks.iter().filter(|it| args.buffers.iter().all(|given| given.0 != it.name))
        {
            let last =
                block.variables.clone().map(|index| &linked.buffer_variables[index as usize]).next_back();
            let stride = last.map_or(0, open_stride);
            let bytes = u64::from(stride).saturating_mul(self.count() - 1).saturating_add(block.size.into());
            let buffer = Buffer::zeroed(renderer, bytes.try_into()?).with_context(|| {
                format!("the storage block `{}`: give it a size with --buffer", block.name)
            })?;
            self.program.set_storage(&block.name, &buffer, ..)?;
        }
        for (name, text) in &args.buffers {
            let mut set = || -> Result<()> {
                let buffer = match parse_amount(text) {
                    Ok(bytes) => Buffer::zeroed(renderer, bytes.try_into()?)?,
                    Err(_) => Buffer::new(renderer, &files::read(files::plain_file(Path::new(text))?)?)?,
                };
                Ok(self.program.set_storage(name, &buffer, ..)?)
            };
            set().with_context(|| format!("--buffer {name}={text}"))?;
        }
        Ok(())
    }

    /// Gives a value to each uniform that no option has set.
    fn supply(&mut self, renderer: &Renderer, scene: &SceneArgs) -> Result<()> {
        let linked = authoring::linked(&self.program);
        let unset: Vec<_> = self.program.unset_uniforms().map(|it| (it.name.to_owned(), it.ty)).collect();
        for (name, ty) in unset {
            let supplied = scene.moment(0).value(&uniform_role(&name), scene.size);
            match (linked.uniforms.iter().find(|it| it.name == name).map(|it| it.place), supplied) {
                (Some(UniformPlace::Image(slot)), _) => {
                    let image = || self.blank_image(renderer, &linked.images[slot as usize], scene.size);
                    let images = std::iter::repeat_with(image).take(ty.array_length().unwrap_or(1));
                    let images =
                        images.collect::<Result<Vec<_>>>().with_context(|| format!("the image `{name}`"))?;
                    self.program.set(&name, images)?;
                }
                (Some(UniformPlace::Counter { buffer, .. }), _) => {
                    let bytes = linked.counter_buffers[buffer as usize].size as usize;
                    self.program.set_storage(&name, &Buffer::zeroed(renderer, bytes)?, ..)?;
                }
                (_, Some(value)) if ty.scalar().is_some() && ty.columns() == 1 => {
                    set_numbers(&mut self.program, &name, ty, &value[..ty.rows()])?;
                }
                _ => uniforms::warn_of_unset(&name, ty),
            }
        }
        Ok(())
    }

    fn blank_image(
        &self,
        renderer: &Renderer,
        image: &linked::Image,
        [width, height]: [u32; 2],
    ) -> Result<Texture> {
        let format = match (image.format, image.ty.scalar) {
            (Some(declared), _) => quadrille_runtime::format_of_image(declared),
            (None, Scalar::Int) => Format::Rgba32Sint,
            (None, Scalar::Uint) => Format::Rgba32Uint,
            (None, _) => Format::Rgba8,
        };
        let layers = u32::try_from(self.invocations[2])?;
        let builder = match (image.ty.dimension, image.ty.arrayed) {
            (Dimension::Buffer | Dimension::Multisample, _) => bail!("`bench` makes no {}", image.ty),
            (Dimension::Cube, _) => Texture::cube(format, width.min(height)),
            (Dimension::D3, _) => Texture::volume(format, width, height, layers),
            (Dimension::D1, true) => Texture::array(format, width, 1, height),
            (Dimension::D1, false) => Texture::flat(format, width, 1),
            (_, true) => Texture::array(format, width, height, layers),
            (_, false) => Texture::flat(format, width, height),
        };
        Ok(builder.build(renderer)?)
    }
}

/// The workgroups that have an invocation for each pixel: in rows if the shader looks two-dimensional, and
/// otherwise all in one.
fn covering([width, height]: [u32; 2], size: [u32; 3], program: &Program) -> [u32; 3] {
    if size[1] > 1 || !authoring::linked(program).images.is_empty() {
        return [width.div_ceil(size[0]), height.div_ceil(size[1]), 1];
    }
    let pixels = u64::from(width) * u64::from(height);
    [pixels.div_ceil(size[0].into()).min(MAX_DEFAULT_WORKGROUPS) as u32, 1, 1]
}

/// The bytes that each further element takes, if the variable is in an array whose length the buffer decides.
fn open_stride(variable: &linked::BufferVariable) -> u32 {
    match (variable.top_level_length, variable.array_length) {
        (0, _) => variable.top_level_stride,
        (_, Some(0)) => variable.array_stride,
        _ => 0,
    }
}
