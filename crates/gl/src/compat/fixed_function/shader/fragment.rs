//! The fragment stage: texturing, the colour sum and fog.

use super::{Outputs, Text, swizzle};
use crate::compat::MAX_TEXTURE_COORDS;
use crate::compat::fixed_function::state::{Argument, Combiner, FogMode, Function, Operand, Source};
use crate::compat::fixed_function::uniforms::StateValue;
use crate::names::gl::*;

/// A unit whose enabled texture is complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureStage {
    pub target: u32,
    /// Whether the texture is of depths, which are compared with r.
    pub compares: bool,
    /// Whether q may be other than 1.
    pub projective: bool,
    /// For the colour, then for alpha.
    pub combiners: [Combiner; 2],
}

impl TextureStage {
    /// The number of components of the coordinate that it reads.
    fn components(&self) -> u8 {
        match self.target {
            TEXTURE_CUBE_MAP => 3 + u8::from(self.compares),
            _ if self.projective => 4,
            TEXTURE_1D if !self.compares => 1,
            TEXTURE_2D | TEXTURE_RECTANGLE if !self.compares => 2,
            _ => 3,
        }
    }

    fn sample(&self, text: &mut Text, unit: usize, coordinate: &str) {
        let shape = match self.target {
            TEXTURE_1D => "1D",
            TEXTURE_2D => "2D",
            TEXTURE_RECTANGLE => "2DRect",
            TEXTURE_3D => "3D",
            _ => "Cube",
        };
        let sampler = format!("quadrille_unit{unit}");
        text.declare(&format!(
            "uniform sampler{shape}{} {sampler}",
            if self.compares { "Shadow" } else { "" }
        ));
        let projection = if self.projective && self.target != TEXTURE_CUBE_MAP { "Proj" } else { "" };
        let arguments = format!("({sampler}, {coordinate}.{})", swizzle(self.components()));
        // The older shadow functions spread their result as the depth texture mode says.
        let function = match self.compares && self.target != TEXTURE_CUBE_MAP {
            true => format!("shadow{shape}{projection}"),
            false => format!("texture{projection}"),
        };
        emit!(text, "vec4 texel{unit} = vec4({function}{arguments});");
        text.samplers.push((sampler, unit as u8));
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FragmentKey {
    /// Without it the stage does nothing, as in a pass that only writes depths.
    pub needs_color: bool,
    pub stages: [Option<TextureStage>; MAX_TEXTURE_COORDS],
    pub color_sum: bool,
    pub fog: Option<FogMode>,
    /// Whether each step's result is clamped to 0..=1.
    pub clamps: bool,
    /// As in [`Outputs::private`].
    pub private_inputs: bool,
}

impl FragmentKey {
    fn enabled(&self) -> impl Iterator<Item = (usize, &TextureStage)> {
        self.stages.iter().enumerate().filter_map(|(unit, stage)| Some((unit, stage.as_ref()?)))
    }

    /// What the stage reads.
    pub fn inputs(&self) -> Outputs {
        Outputs {
            color: self.needs_color,
            secondary_color: self.color_sum,
            fog: self.fog.is_some(),
            coordinates: self
                .stages
                .each_ref()
                .map(|stage| stage.as_ref().map_or(0, TextureStage::components)),
            private: self.private_inputs,
        }
    }

    pub fn text(&self) -> Text {
        let mut text = Text::new("quadrille_fragmentState");
        if !self.needs_color {
            return text;
        }
        let inputs = self.inputs();
        inputs.declare(&mut text, "in");
        emit!(text, "vec4 primary = gl_Color, color = primary;");
        for (unit, stage) in self.enabled() {
            let name = inputs.coordinate_name(unit);
            let is_scalar = inputs.private && stage.components() == 1;
            stage.sample(&mut text, unit, &if is_scalar { format!("vec2({name})") } else { name });
        }
        for (unit, stage) in self.enabled().filter(|(_, stage)| self.has_all_sources(stage)) {
            let [color, alpha] = &stage.combiners;
            let combined = self.combine(&mut text, unit, color);
            match color.function {
                Function::Dot3Alpha => emit!(text, "color = {combined};"),
                _ => emit!(text, "color = vec4({combined}.rgb, {}.a);", self.combine(&mut text, unit, alpha)),
            }
        }
        if self.color_sum {
            emit!(text, "color.rgb += gl_SecondaryColor.rgb;");
        }
        if let Some(mode) = self.fog {
            self.apply_fog(&mut text, mode, inputs.fog_name());
        }
        emit!(text, "gl_FragColor = color;");
        text
    }

    /// A unit that names one without a texture passes its colour on unchanged.
    fn has_all_sources(&self, stage: &TextureStage) -> bool {
        let mut arguments = stage.combiners.iter().flat_map(Combiner::arguments);
        !arguments.any(|argument| matches!(argument.source, Source::Unit(unit) if self.stages[usize::from(unit)].is_none()))
    }

    /// An expression of four channels, of which the optimiser keeps those that are used.
    fn combine(&self, text: &mut Text, unit: usize, combiner: &Combiner) -> String {
        let given: Vec<_> =
            combiner.arguments().iter().map(|&argument| operand(text, unit, argument)).collect();
        let (result, stays_in_range) = match combiner.function {
            Function::Replace => (given[0].clone(), true),
            Function::Modulate => (format!("{} * {}", given[0], given[1]), true),
            Function::Interpolate => (format!("mix({}, {}, {})", given[1], given[0], given[2]), true),
            Function::Add => (format!("{} + {}", given[0], given[1]), false),
            Function::AddSigned => (format!("{} + {} - 0.5", given[0], given[1]), false),
            Function::Subtract => (format!("{} - {}", given[0], given[1]), false),
            Function::Dot3 | Function::Dot3Alpha => {
                (format!("vec4(4.0 * dot({}.rgb - 0.5, {}.rgb - 0.5))", given[0], given[1]), false)
            }
        };
        let scaled = if combiner.scale == 1 { result } else { format!("({result}) * {}.0", combiner.scale) };
        match self.clamps && !(stays_in_range && combiner.scale == 1) {
            true => format!("clamp({scaled}, 0.0, 1.0)"),
            false => format!("({scaled})"),
        }
    }

    fn apply_fog(&self, text: &mut Text, mode: FogMode, distance: &str) {
        let (factors, color) = (text.uniform(StateValue::FogFactors), text.uniform(StateValue::FogColor));
        if self.clamps && self.color_sum {
            emit!(text, "color = min(color, 1.0);");
        }
        emit!(text, "float range = abs({distance});");
        let visibility = match mode {
            FogMode::Linear => format!("clamp(range * {factors}.x + {factors}.y, 0.0, 1.0)"),
            FogMode::Exponential => format!("exp2(max(range * {factors}.x, -64.0))"),
            FogMode::SquaredExponential => format!("exp2(max(range * range * {factors}.x, -64.0))"),
        };
        emit!(text, "color.rgb = mix({color}.rgb, color.rgb, {visibility});");
    }
}

fn operand(text: &mut Text, unit: usize, argument: Argument) -> String {
    let source = match argument.source {
        Source::Texture => format!("texel{unit}"),
        Source::Unit(other) => format!("texel{other}"),
        Source::Constant => text.uniform(StateValue::EnvironmentColor(unit)),
        Source::Primary => "primary".to_owned(),
        Source::Previous => "color".to_owned(),
    };
    match argument.operand {
        Operand::Color => source,
        Operand::OneMinusColor => format!("(1.0 - {source})"),
        Operand::Alpha => format!("{source}.aaaa"),
        Operand::OneMinusAlpha => format!("(1.0 - {source}.aaaa)"),
    }
}
