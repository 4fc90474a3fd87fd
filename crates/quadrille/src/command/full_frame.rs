//! Runs a fragment shader for every pixel of a frame.

use quadrille_glsl::Stage;

use crate::authoring::{self, Moment, POINT, SuppliedVertexShader, Wrapper, set_numbers, uniform_role};
use crate::{Compare, Draw, Frame, Program, Renderer, Result, Source};

/// One triangle has no seam to shade twice.
const CORNERS: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];

/// The rate from which the number of the frame follows.
const FRAMES_A_SECOND: f64 = 60.0;

impl Program {
    /// Compiles a fragment shader alone, for [`Renderer::shade`].
    ///
    /// It may be a Shadertoy shader, which has `mainImage` in place of `main`, and uses the site's uniforms
    /// without declaring them. The type of each of `iChannel0` to `iChannel3` follows from its use. Any
    /// `vec2` input runs from 0 to 1 over the frame.
    pub fn full_frame<'a>(renderer: &Renderer, fragment: impl Into<Source<'a>>) -> Result<Program> {
        let fragment = authoring::compile(renderer, &fragment.into(), Stage::Fragment, &Wrapper::default())?;
        let vertex = SuppliedVertexShader::new(renderer, &fragment, true)?.shader;
        Program::builder(&vertex).fragment(&fragment).build(renderer)
    }

    /// The size of the texture that Shadertoy's channel of some index has been given.
    fn channel_size(&self, index: usize) -> [f64; 4] {
        let mut uniforms = self.linked().uniforms.iter();
        let texture =
            uniforms.find(|it| it.name == format!("iChannel{index}")).and_then(|it| match it.place {
                quadrille_glsl::program::UniformPlace::Sampler(slot) => self.textures[slot as usize].as_ref(),
                _ => None,
            });
        let Some(quadrille_runtime::Texture::Image { image, .. }) = texture else { return [0.0; 4] };
        let desc = image.desc();
        let depth = if desc.kind == quadrille_types::ImageKind::D3 { desc.extent.layers } else { 1 };
        [desc.extent.width, desc.extent.height, depth, 0].map(f64::from)
    }
}

impl Renderer {
    /// Runs a [`Program::full_frame`] for every pixel of a frame, at a time in seconds.
    ///
    /// These uniforms are supplied unless they have been set, under Shadertoy's names or with `u_`, `u` or
    /// nothing in place of the `i`: `iResolution`, `iTime`, `iFrame`, `iTimeDelta` and `iFrameRate` (at 60
    /// frames a second), `iDate` (a fixed day), `iSampleRate`, `iChannelTime` and `iChannelResolution`.
    ///
    /// ```
    /// use quadrille::{Frame, Program, Renderer};
    ///
    /// let mut renderer = Renderer::new()?;
    /// let program = Program::full_frame(&renderer, "void mainImage(out vec4 color, vec2 at) {
    ///     color = vec4(at / iResolution.xy, iTime, 1);
    /// }")?;
    /// let frame = Frame::new(&renderer, 2, 1)?;
    /// renderer.shade(&frame, &program, 0.2)?;
    /// assert_eq!(renderer.read(&frame)?, [64, 128, 51, 255, 191, 128, 51, 255]);
    /// # Ok::<(), quadrille::Error>(())
    /// ```
    pub fn shade(&mut self, frame: &Frame, program: &Program, time: f64) -> Result<()> {
        // The values must not depend on how the caller's thread rounds.
        let _mode = quadrille_jit::FloatMode::enter();
        let (moment, mut supplied) = (Moment::new(time, 0.0, FRAMES_A_SECOND), program.clone());
        for uniform in program.unset_uniforms().filter(|it| it.ty.scalar().is_some() && it.ty.columns() == 1)
        {
            let (role, ty) = (uniform_role(uniform.name), uniform.ty);
            let element = |index| match (role.as_str(), ty.array_length()) {
                ("channelresolution", _) => Some(program.channel_size(index)),
                ("channeltime", _) | (_, None) => moment.value(&role, [frame.width(), frame.height()]),
                _ => None,
            };
            let elements = (0..ty.array_length().unwrap_or(1)).map_while(element);
            let numbers: Vec<f64> = elements.flat_map(|vector| vector.into_iter().take(ty.rows())).collect();
            if !numbers.is_empty() {
                set_numbers(&mut supplied, uniform.name, ty, &numbers)?;
            }
        }
        let draw = Draw::new(&supplied).attribute(POINT, &CORNERS);
        self.draw(frame, &draw.depth_test(Compare::Always).depth_write(false))
    }
}
