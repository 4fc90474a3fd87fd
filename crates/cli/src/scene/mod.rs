//! What `render` and `bench` draw: shaders over the whole frame or over a model, in one pass or several.

mod args;
mod assets;
mod camera;
mod compute;
mod geometry;
mod glslviewer;
mod pass;
mod plan;
mod target;
mod textures;
mod uniforms;

use anyhow::{Context, Result};
use quadrille::authoring::Moment;
use quadrille::{Format, Frame, Program, Renderer};

use crate::mesh::Alpha;
pub use args::SceneArgs;
pub use assets::Assets;
pub use compute::{ComputeArgs, Dispatch};
use pass::{Job, Pass};
use target::Target;
pub use target::cube_face;
use textures::Uploads;

/// Compiles and links the shaders of each pass.
pub fn compile(renderer: &Renderer, assets: &Assets) -> Result<Vec<Program>> {
    assets.plan.passes.iter().map(|plan| pass::compile(renderer, plan, assets)).collect()
}

/// A scene in one renderer's memory.
pub struct Scene<'a> {
    args: &'a SceneArgs,
    assets: &'a Assets,
    /// Those that draw to targets.
    offscreen: Vec<Pass<'a>>,
    /// The one that draws the picture.
    last: Pass<'a>,
    targets: Vec<Target>,
    /// If a pass reads what an earlier frame drew, the frame that is due, counted from `--time`.
    next_frame: Option<i64>,
    pub frame: Frame,
}

impl<'a> Scene<'a> {
    /// The picture is drawn to a frame of the given format.
    pub fn new(
        renderer: &mut Renderer,
        args: &'a SceneArgs,
        assets: &'a Assets,
        mut programs: Vec<Program>,
        format: Format,
    ) -> Result<Self> {
        // The command's own warnings name its options.
        renderer.on_warning(|_| {});
        let frame = new_frame(renderer, args, assets, format)?;
        for (name, text) in &args.uniforms {
            uniforms::set_from_text(&mut programs, name, text)
                .with_context(|| format!("--uniform {name}={text}"))?;
        }
        for (name, _) in &args.textures {
            uniforms::check_name(&mut programs, name).with_context(|| format!("--texture {name}"))?;
        }
        let plans = assets.plan.passes.iter().zip(programs);
        let mut passes: Vec<_> =
            plans.map(|(plan, program)| Pass::new(args, assets, plan, program)).collect();

        let (mut targets, mut has_feedback) = (Vec::new(), false);
        for (index, &plan) in assets.plan.targets.iter().enumerate() {
            let writer = passes.iter().position(|it| [it.plan.color, it.plan.depth].contains(&Some(index)));
            let reads = |pass: &Pass<'_>| pass.reads().any(|(read, _)| read == index);
            let has_mipmaps = passes.iter().any(|pass| pass.reads().any(|read| read == (index, true)));
            let is_double = writer.is_some_and(|writer| reads(&passes[writer]));
            has_feedback |= writer.is_some_and(|writer| passes[..=writer].iter().any(reads));
            targets.push(Target::new(renderer, plan, args.drawn_size(), has_mipmaps, is_double)?);
        }
        let mut uploads = Uploads::default();
        for pass in &mut passes {
            pass.prepare(renderer, &mut uploads, &targets)?;
        }
        let last = passes.pop().context("there is nothing to draw")?;
        let next_frame = has_feedback.then(|| -(args.moment(0).frame.max(0.0) as i64));
        Ok(Scene { args, assets, offscreen: passes, last, targets, next_frame, frame })
    }

    /// Draws the buffers of the first frame before `frame` that they depend on and that has not been drawn.
    /// Tells whether there was one.
    pub fn replay_one_before(&mut self, renderer: &mut Renderer, frame: u32) -> Result<bool> {
        let Some(next) = self.next_frame.filter(|&next| next < frame.into()) else { return Ok(false) };
        self.draw_offscreen(renderer, next)?;
        renderer.finish()?;
        Ok(true)
    }

    /// How many frames [`Scene::replay_one_before`] has left to draw.
    pub fn frames_to_replay(&self, frame: u32) -> u64 {
        self.next_frame.map_or(0, |next| i64::from(frame).saturating_sub(next).max(0) as u64)
    }

    /// Records every pass of one frame.
    pub fn draw(&mut self, renderer: &mut Renderer, frame: u32) -> Result<()> {
        self.draw_offscreen(renderer, frame.into())?;
        renderer.clear(&self.frame, self.args.background)?;
        self.draw_last(renderer, &self.frame.clone(), frame, false)
    }

    /// Whether a pixel may be a mix of colours, which then have to be weighted by their alpha.
    pub fn mixes_colors(&self) -> bool {
        let mut primitives = self.assets.model.iter().flat_map(|model| model.primitives());
        self.last.plan.draws_subject
            && (self.args.samples > 1 || primitives.any(|it| it.material.alpha == Alpha::Blend))
    }

    /// Draws the picture of the latest frame again, in floats that are multiplied by their alpha.
    pub fn draw_premultiplied(&mut self, renderer: &mut Renderer, frame: u32) -> Result<Frame> {
        let (target, [r, g, b, a]) =
            (new_frame(renderer, self.args, self.assets, Format::Rgba32Float)?, self.args.background);
        renderer.clear(&target, [r * a, g * a, b * a, a])?;
        self.draw_last(renderer, &target, frame, true)?;
        Ok(target)
    }

    fn draw_last(
        &mut self,
        renderer: &mut Renderer,
        target: &Frame,
        frame: u32,
        premultiplies: bool,
    ) -> Result<()> {
        let moment = self.args.moment(frame.into());
        let job = Job { frame: target, moment, targets: &self.targets, face: None, premultiplies };
        self.last.draw(renderer, job, self.assets.model.as_ref())
    }

    fn draw_offscreen(&mut self, renderer: &mut Renderer, frame: i64) -> Result<()> {
        self.next_frame = self.next_frame.map(|_| frame + 1);
        let moment = self.args.moment(frame);
        (0..self.offscreen.len()).try_for_each(|index| self.draw_to_target(renderer, index, moment))
    }

    fn draw_to_target(&mut self, renderer: &mut Renderer, index: usize, moment: Moment) -> Result<()> {
        let (pass, targets) = (&mut self.offscreen[index], &self.targets);
        let (color, depth) = (pass.plan.color, pass.plan.depth);
        let texture = targets[color.context("a pass has no target")?].next();
        for layer in 0..texture.layers() {
            let mut frame =
                Frame::builder(texture.width(), texture.height()).color(texture.level(0).layer(layer));
            if let Some(depth) = depth {
                frame = frame.depth(targets[depth].next());
            }
            let frame = frame.build(renderer)?;
            if pass.plan.draws_subject {
                renderer.clear(&frame, self.args.background)?;
            } else if self.next_frame.is_none() {
                // Nothing is replayed, so what a shader discards must not show an earlier frame.
                renderer.clear(&frame, [0.0; 4])?;
            }
            let face = (texture.layers() > 1).then(|| cube_face(layer, texture.width()));
            let job = Job { frame: &frame, moment, targets, face, premultiplies: false };
            pass.draw(renderer, job, self.assets.model.as_ref())?;
        }
        color.into_iter().chain(depth).try_for_each(|target| self.targets[target].present(renderer))
    }
}

fn new_frame(renderer: &Renderer, args: &SceneArgs, assets: &Assets, format: Format) -> Result<Frame> {
    let [width, height] = args.drawn_size();
    let mut frame = Frame::builder(width, height).color(format).samples(args.samples);
    if assets.model.is_some() || args.vertices.is_some() {
        frame = frame.depth(Format::Depth32Float);
    }
    Ok(frame.build(renderer)?)
}
