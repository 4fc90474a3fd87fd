//! One program of a scene, with what it reads and the geometry that it covers.

use std::rc::Rc;

use anyhow::{Context, Result};
use quadrille::authoring::{CUBE_FACE, Dimension, Moment, SuppliedVertexShader, set_numbers, uniform_role};
use quadrille::{
    Blend, BlendFactor, BlendOp, Cull, Format, Frame, Program, Renderer, Topology, Type, Winding,
};

use super::camera::Camera;
use super::geometry::Geometries;
use super::plan::{Content, Input, PassPlan};
use super::target::Target;
use super::textures::{Encoding, MaterialTextures, Uploads};
use super::uniforms::{Circumstances, warn_of_unset};
use super::{Assets, SceneArgs};
use crate::matrix::Matrix;
use crate::mesh::{Alpha, Instance, Model};
use crate::report;

const MATERIAL_TEXTURE: &str = "basecolortexture";

/// Replaces a pixel, with the colour multiplied by its alpha.
const PREMULTIPLY: Blend = Blend::new(BlendOp::Add, BlendFactor::SourceAlpha, BlendFactor::Zero).alpha(
    BlendOp::Add,
    BlendFactor::One,
    BlendFactor::Zero,
);

/// Compiles and links the shaders of a pass.
pub fn compile(renderer: &Renderer, plan: &PassPlan, assets: &Assets) -> Result<Program> {
    let fragment = plan.fragment.compile(renderer)?;
    let vertex = match &plan.vertex {
        Some(vertex) => vertex.compile(renderer)?,
        None => {
            let fills_frame = assets.model.is_none() || !plan.draws_subject;
            let supplied = SuppliedVertexShader::new(renderer, &fragment, fills_frame)?;
            for name in supplied.unsupplied {
                report::warning(format_args!("nothing supplies the input `{name}`, so it is zero"));
            }
            supplied.shader
        }
    };
    Ok(Program::builder(&vertex).fragment(&fragment).build(renderer)?)
}

pub struct Pass<'a> {
    args: &'a SceneArgs,
    pub plan: &'a PassPlan,
    pub program: Program,
    model: Option<&'a Model>,
    /// What is drawn when there is no model.
    stand_in: Model,
    geometries: Geometries,
    material_textures: Option<MaterialTextures>,
    /// The uniforms that no option sets.
    unset: Vec<Unset>,
}

struct Unset {
    name: String,
    role: String,
    ty: Type,
}

/// What one drawing of a pass depends on.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub frame: &'a Frame,
    pub moment: Moment,
    pub targets: &'a [Target],
    /// For a face of a cube, what [`super::cube_face`] gives.
    pub face: Option<Matrix>,
    /// Whether colours are stored multiplied by their alpha.
    pub premultiplies: bool,
}

impl<'a> Pass<'a> {
    pub fn new(args: &'a SceneArgs, assets: &'a Assets, plan: &'a PassPlan, program: Program) -> Pass<'a> {
        let stand_in = match args.vertices.filter(|_| plan.draws_subject) {
            Some(count) => Model::bare(count, args.topology.unwrap_or(Topology::Triangles)),
            None if program.attributes().next().is_none() => Model::bare(3, Topology::Triangles),
            // One triangle has no seam to shade twice, but a user's shader expects corners within -1 to 1.
            None if plan.vertex.is_none() => Model::screen(&[[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]]),
            None => Model::screen(&[[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]]),
        };
        let model = assets.model.as_ref().filter(|_| plan.draws_subject);
        let geometries = Geometries::new(!assets.has_default_material);
        Pass { args, plan, program, model, stand_in, geometries, material_textures: None, unset: Vec::new() }
    }

    /// Each sampler that the program uses, with its input. Shadertoy's `iCh0` holds `iChannel0` too.
    fn used_inputs(&self) -> Vec<(String, &'a Input)> {
        let named = self.plan.inputs.iter().flat_map(|(name, input)| {
            let member = name.strip_prefix("iChannel").map(|index| format!("iCh{index}.sampler"));
            std::iter::once(name.clone()).chain(member).map(move |name| (name, input))
        });
        named.filter(|(name, _)| self.program.uniform_type(name).is_some()).collect()
    }

    /// The targets that it samples, and whether it needs their mipmaps.
    pub fn reads(&self) -> impl Iterator<Item = (usize, bool)> {
        self.used_inputs().into_iter().filter_map(|(_, input)| match input.content {
            Content::Target(index) => Some((index, input.sampling.has_mipmaps == Some(true))),
            Content::Texels(_) => None,
        })
    }

    /// Gives the program its textures, and notes which uniforms are left to supply.
    pub fn prepare(
        &mut self,
        renderer: &mut Renderer,
        uploads: &mut Uploads,
        targets: &[Target],
    ) -> Result<()> {
        for (name, Input { content, sampling }) in self.used_inputs() {
            let Content::Texels(texels) = content else { continue };
            let is_srgb = sampling.is_srgb.unwrap_or(uniform_role(&name) == MATERIAL_TEXTURE);
            let is_upright =
                texels.dimension == Dimension::D2 && !self.model.is_some_and(|model| model.v_down);
            let encoding = Encoding {
                format: if is_srgb { Format::Srgba8 } else { Format::Rgba8 },
                is_flipped: sampling.is_flipped.unwrap_or(is_upright),
            };
            let mut set = || -> Result<()> {
                let texture = uploads.texture(renderer, texels, encoding)?;
                Ok(self.program.set(&name, texture.with_sampler(sampling.sampler(texels.dimension)))?)
            };
            set().with_context(|| format!("the texture for `{name}`"))?;
        }
        self.bind_targets(targets)?;
        let unset = self.program.unset_uniforms();
        self.unset =
            unset.map(|it| Unset { name: it.name.into(), role: uniform_role(it.name), ty: it.ty }).collect();
        if let Some(model) = self.model.filter(|_| self.unset.iter().any(|it| it.role == MATERIAL_TEXTURE)) {
            self.material_textures = Some(MaterialTextures::new(renderer, model)?);
        }
        Ok(())
    }

    fn bind_targets(&mut self, targets: &[Target]) -> Result<()> {
        for (name, input) in self.used_inputs() {
            if let Content::Target(index) = input.content {
                let texture = &targets[index].front;
                let dimension = if texture.layers() == 6 { Dimension::Cube } else { Dimension::D2 };
                self.program.set(&name, texture.with_sampler(input.sampling.sampler(dimension)))?;
            }
        }
        Ok(())
    }

    /// The camera is fitted to `subject`, whether or not this pass draws it.
    pub fn draw(&mut self, renderer: &mut Renderer, job: Job<'_>, subject: Option<&Model>) -> Result<()> {
        self.bind_targets(job.targets)?;
        let size_of = |input: &Input| match &input.content {
            Content::Texels(texels) => texels.size(),
            Content::Target(index) => {
                [job.targets[*index].front.width(), job.targets[*index].front.height(), 1]
            }
        };
        let textures: Vec<_> =
            self.plan.inputs.iter().map(|(name, it)| (uniform_role(name), size_of(it))).collect();
        let camera = Camera::new(subject.map(|model| model.bounds), self.args, job.moment.time);
        let pose = self.model.unwrap_or(&self.stand_in).pose(job.moment.time, &camera.placement);
        for instance in &pose {
            let circumstances = Circumstances {
                args: self.args,
                moment: job.moment,
                size: [job.frame.width(), job.frame.height()],
                camera: &camera,
                transform: instance.transform,
                material: self.model.and(Some(&instance.primitive.material)),
                textures: &textures,
            };
            self.supply(&circumstances, job.face)?;
            self.draw_instance(renderer, job, instance)?;
        }
        self.geometries.keep_only(pose.iter().map(|instance| Rc::as_ptr(&instance.primitive)).collect());
        Ok(())
    }

    fn draw_instance(&mut self, renderer: &mut Renderer, job: Job<'_>, instance: &Instance) -> Result<()> {
        let geometry = self.geometries.of(renderer, &self.program, &instance.primitive)?;
        let (material, scale) = (&instance.primitive.material, self.args.supersample as f32);
        let mut draw = geometry.draw(&self.program).line_width(scale).point_size(scale);
        if !material.is_double_sided {
            draw = draw.cull(Cull::Back);
        }
        if instance.is_mirrored {
            draw = draw.front_face(Winding::Clockwise);
        }
        if material.alpha == Alpha::Blend {
            draw = draw.blend(Blend::ALPHA).depth_write(false);
        } else if job.premultiplies {
            draw = draw.blend(PREMULTIPLY);
        }
        Ok(renderer.draw(job.frame, &draw)?)
    }

    fn supply(&mut self, now: &Circumstances<'_>, face: Option<Matrix>) -> Result<()> {
        for Unset { name, role, ty } in &self.unset {
            let of_face = face.filter(|_| name == CUBE_FACE).map(|face| face.numbers(3, 3));
            match (
                of_face.or_else(|| now.value(name, role, *ty)),
                self.material_textures.as_ref().zip(now.material),
            ) {
                (Some(numbers), _) => set_numbers(&mut self.program, name, *ty, &numbers)?,
                (None, Some((textures, material))) if role == MATERIAL_TEXTURE => {
                    self.program.set(name, textures.of(material))?;
                }
                _ => warn_of_unset(name, *ty),
            }
        }
        Ok(())
    }
}
