//! What `render` and `bench` draw: shaders over the whole frame, or over a model.

mod args;
mod assets;
mod camera;
mod geometry;
pub mod names;
mod textures;
mod uniforms;

use anyhow::Result;
use quadrille::{Blend, Buffer, Format, Frame, Program, Renderer, Shader, Source, Texture, Type};

use crate::mesh::{Alpha, Model};
use crate::{report, shaders};
pub use args::SceneArgs;
pub use assets::Assets;
use camera::Camera;
use geometry::{Geometry, Matching};
use names::uniform_role;
use uniforms::Circumstances;

/// When a picture is taken. Nothing else differs between the frames of a film.
#[derive(Clone, Copy)]
pub struct Moment {
    time: f64,
    frame: f64,
}

impl Moment {
    pub fn of_frame(args: &SceneArgs, frame: u32) -> Moment {
        let frame = f64::from(frame);
        Moment { time: args.time + frame / args.fps, frame: (args.time * args.fps).round() + frame }
    }
}

/// Compiles and links a scene's shaders.
pub fn compile(renderer: &Renderer, assets: &Assets) -> Result<Program> {
    let is_cube = |sampler: &str| assets.is_cube(sampler);
    let fragment = assets.fragment.compile(renderer, &is_cube)?;
    let vertex = match &assets.vertex {
        Some(vertex) => vertex.compile(renderer, &is_cube)?,
        None => {
            let text = shaders::vertex::for_fragment(&fragment, assets.model.is_none());
            Shader::vertex(renderer, Source::from(text).named("the supplied vertex shader"))?
        }
    };
    Ok(Program::builder(&vertex).fragment(&fragment).build(renderer)?)
}

/// A uniform that no option sets.
struct Unset {
    name: String,
    role: String,
    ty: Type,
}

/// A scene in one renderer's memory.
pub struct Scene<'a> {
    args: &'a SceneArgs,
    assets: &'a Assets,
    stand_in: Model,
    program: Program,
    unset: Vec<Unset>,
    texture_sizes: Vec<(String, [u32; 2])>,
    /// By primitive, as are the textures.
    geometries: Vec<Geometry>,
    material_textures: Vec<Texture>,
    pub frame: Frame,
}

impl<'a> Scene<'a> {
    pub fn new(
        renderer: &mut Renderer,
        args: &'a SceneArgs,
        assets: &'a Assets,
        mut program: Program,
    ) -> Result<Self> {
        let mut frame = Frame::builder(args.size[0], args.size[1]).samples(args.samples);
        if assets.model.is_some() || args.vertices.is_some() {
            frame = frame.depth(Format::Depth32Float);
        }
        let frame = frame.build(renderer)?;
        let stand_in = assets.stand_in(args, program.attributes().next().is_some());
        let model = assets.model.as_ref().unwrap_or(&stand_in);

        for (name, text) in &args.uniforms {
            uniforms::set_from_text(&mut program, name, text)?;
        }
        for texture in &assets.textures {
            let format =
                if uniform_role(&texture.0) == MATERIAL_TEXTURE { Format::Srgba8 } else { Format::Rgba8 };
            textures::set_from_option(renderer, &mut program, texture, format, model.v_down)?;
        }
        let unset = program.unset_uniforms().map(|it| Unset {
            name: it.name.into(),
            role: uniform_role(it.name),
            ty: it.ty,
        });
        let unset: Vec<_> = unset.collect();
        let wants_materials =
            assets.model.is_some() && unset.iter().any(|uniform| uniform.role == MATERIAL_TEXTURE);
        let material_textures =
            if wants_materials { textures::of_materials(renderer, model)? } else { Vec::new() };
        let texture_sizes =
            assets.textures.iter().map(|(name, it)| (name.clone(), it[0].dimensions().into())).collect();

        let buffers =
            model.buffers.iter().map(|bytes| Buffer::new(renderer, bytes)).collect::<Result<Vec<_>, _>>()?;
        let matching = Matching { program: &program, buffers: &buffers, warns: !assets.has_default_material };
        let geometries =
            model.primitives.iter().map(|it| matching.geometry(renderer, it)).collect::<Result<_>>()?;
        Ok(Scene {
            args,
            assets,
            stand_in,
            program,
            unset,
            texture_sizes,
            geometries,
            material_textures,
            frame,
        })
    }

    /// Records the picture of one moment.
    pub fn draw(&mut self, renderer: &mut Renderer, moment: Moment) -> Result<()> {
        let (args, loaded) = (self.args, self.assets.model.as_ref());
        let model = loaded.unwrap_or(&self.stand_in);
        let camera = loaded.map_or(Camera::NONE, |model| Camera::fitted(model.bounds, args, moment.time));
        renderer.clear(&self.frame, args.background)?;
        for instance in model.instances_in_order(&camera.placement) {
            let material = &model.primitives[instance.primitive].material;
            let circumstances = Circumstances {
                args,
                moment,
                camera: &camera,
                transform: instance.transform,
                material: loaded.and(Some(material)),
                textures: &self.texture_sizes,
            };
            for uniform in &self.unset {
                supply(
                    &mut self.program,
                    uniform,
                    &circumstances,
                    self.material_textures.get(instance.primitive),
                )?;
            }
            let mut draw = self.geometries[instance.primitive].draw(&self.program);
            if material.alpha == Alpha::Blend {
                draw = draw.blend(Blend::ALPHA).depth_write(false);
            }
            renderer.draw(&self.frame, &draw)?;
        }
        Ok(())
    }
}

const MATERIAL_TEXTURE: &str = "basecolortexture";

fn supply(
    program: &mut Program,
    uniform: &Unset,
    now: &Circumstances<'_>,
    texture: Option<&Texture>,
) -> Result<()> {
    let Unset { name, role, ty } = uniform;
    match (now.value(role, *ty), texture) {
        (Some(numbers), _) => uniforms::set_numbers(program, name, *ty, &numbers)?,
        (None, Some(texture)) if role == MATERIAL_TEXTURE => program.set(name, texture)?,
        _ => {
            let (value, option) =
                if ty.scalar().is_some() { ("zero", "--uniform") } else { ("black", "--texture") };
            report::warning(format_args!(
                "nothing supplies the uniform `{name}`, so it is {value}: set it with {option}"
            ));
        }
    }
    Ok(())
}
