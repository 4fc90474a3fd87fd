//! glslViewer's conventions: one file holds several passes, and a macro chooses among them.

use quadrille::authoring::words;
use quadrille::{Format, Wrap};

use super::plan::{Content, Input, PassPlan, Plan, Size, TargetPlan};
use crate::mesh::Model;
use crate::options::parse_size;
use crate::shaders::{ShaderFile, SourceArgs};
use crate::texture::Sampling;

/// Each kind of buffer, by the starts of its macro and its sampler, which end in its number.
const BUFFERS: [(&str, &str); 2] = [("BUFFER_", "u_buffer"), ("DOUBLE_BUFFER_", "u_doubleBuffer")];
const SCENE_BUFFER: (&str, &str) = ("SCENE_BUFFER_", "u_sceneBuffer");
const MAX_BUFFERS: u32 = 32;

/// The samplers that hold a model's surface in view space, with the shaders that draw them.
const SURFACES: [(&str, &str); 2] = [
    ("u_sceneNormal", "varying vec3 normal; void main() { gl_FragColor = vec4(normalize(normal), 1.0); }"),
    (
        "u_scenePosition",
        "uniform mat4 view; varying vec4 position; void main() { gl_FragColor = view * position; }",
    ),
];

/// The macros that tell a shader which attributes a model has, by their roles.
const ATTRIBUTES: [(&str, &str, &str); 3] = [
    ("normal", "MODEL_VERTEX_NORMAL", "v_normal"),
    ("uv", "MODEL_VERTEX_TEXCOORD", "v_texcoord"),
    ("color", "MODEL_VERTEX_COLOR", "v_color"),
];

struct Planner<'a, F> {
    /// The shader as the user gave it.
    shader: &'a ShaderFile,
    is_given: F,
    plan: Plan,
    inputs: Vec<(String, Input)>,
}

/// The passes of a shader file, which for most is one. `is_given` tells which samplers an option has a
/// picture for.
pub fn plan(
    fragment: &ShaderFile,
    vertex: Option<ShaderFile>,
    model: Option<&Model>,
    is_given: impl Fn(&str) -> bool,
) -> Plan {
    let plan = Plan { passes: Vec::new(), targets: Vec::new() };
    let mut planner = Planner { shader: fragment, is_given, plan, inputs: Vec::new() };
    for kind in BUFFERS {
        for (name, sampler) in planner.numbered(kind) {
            let color = planner.target(&sampler, Format::Rgba32Float, stated_size(&fragment.text, &sampler));
            planner
                .plan
                .passes
                .push(PassPlan { color, ..PassPlan::new(fragment.clone().defining(&name, 1)) });
        }
    }
    let subject = |fragment: ShaderFile| PassPlan {
        vertex: vertex.clone().map(|vertex| with_model_macros(vertex, model)),
        draws_subject: true,
        ..PassPlan::new(with_model_macros(fragment, model))
    };
    if fragment.names("POSTPROCESSING") && planner.wants("u_scene") {
        planner.add_offscreen("u_scene", "u_sceneDepth", subject(fragment.clone()));
        for (name, sampler) in planner.numbered(SCENE_BUFFER) {
            planner.add_offscreen(&sampler, "", subject(fragment.clone().defining(&name, 1)));
        }
        for (sampler, text) in SURFACES {
            if planner.wants(sampler) {
                let shader =
                    ShaderFile::new(sampler, format!("#version 120\n{text}"), &SourceArgs::default());
                planner.add_offscreen(sampler, "", PassPlan { draws_subject: true, ..PassPlan::new(shader) });
            }
        }
        planner.plan.passes.push(PassPlan::new(fragment.clone().defining("POSTPROCESSING", 1)));
    } else {
        planner.plan.passes.push(subject(fragment.clone()));
    }
    planner.plan.passes.iter_mut().for_each(|pass| pass.inputs.clone_from(&planner.inputs));
    planner.plan
}

impl<F: Fn(&str) -> bool> Planner<'_, F> {
    fn wants(&self, sampler: &str) -> bool {
        self.shader.names(sampler) && !(self.is_given)(sampler)
    }

    /// The macro and the sampler of each buffer of a kind that the shader both draws and reads.
    fn numbered(&self, (name, sampler): (&str, &str)) -> Vec<(String, String)> {
        let named = words(&self.shader.text).filter_map(|word| word.strip_prefix(name)?.parse::<u32>().ok());
        let numbers: std::collections::BTreeSet<_> = named.filter(|&number| number < MAX_BUFFERS).collect();
        let buffers =
            numbers.into_iter().map(|number| (format!("{name}{number}"), format!("{sampler}{number}")));
        buffers.filter(|(_, sampler)| self.wants(sampler)).collect()
    }

    fn target(&mut self, sampler: &str, format: Format, size: Size) -> Option<usize> {
        let index = self.plan.targets.len();
        self.plan.targets.push(TargetPlan { format, size });
        let wrap = Some(if sampler.starts_with("u_scene") { Wrap::ClampToEdge } else { Wrap::Repeat });
        let sampling = Sampling { wrap, ..Sampling::default() }.for_target();
        self.inputs.push((sampler.into(), Input { content: Content::Target(index), sampling }));
        Some(index)
    }

    fn add_offscreen(&mut self, sampler: &str, depth_sampler: &str, pass: PassPlan) {
        let color = self.target(sampler, Format::Rgba32Float, Size::Scaled(1.0));
        let depth = self.target(depth_sampler, Format::Depth32Float, Size::Scaled(1.0));
        self.plan.passes.push(PassPlan { color, depth, ..pass });
    }
}

/// A comment after the sampler's declaration may give a size, as `// 512x512`, or a scale, as `// 0.5`.
fn stated_size(text: &str, sampler: &str) -> Size {
    let stated = text.lines().find_map(|line| {
        let (code, comment) = line.split_once("//")?;
        let declares = words(code).next() == Some("uniform") && words(code).any(|word| word == sampler);
        let word = comment.split_whitespace().next().filter(|_| declares)?;
        let scale = word.parse().ok().filter(|scale| (0.0..=16.0).contains(scale));
        parse_size(word).ok().map(Size::Fixed).or(scale.map(Size::Scaled))
    });
    stated.unwrap_or(Size::Scaled(1.0))
}

/// Only a shader that asks about one of the macros gets them, so that no other changes.
fn with_model_macros(shader: ShaderFile, model: Option<&Model>) -> ShaderFile {
    let Some(model) = model.filter(|_| shader.text.contains("MODEL_VERTEX_") || shader.names("v_normal"))
    else {
        return shader;
    };
    // Normals are made where a model has none.
    let has =
        |role| role == "normal" || model.primitives().all(|primitive| primitive.attribute(role).is_some());
    let is_own = |name: &str| shader.text.contains(&format!("define {name}"));
    let macros: Vec<_> =
        ATTRIBUTES.into_iter().filter(|&(role, name, _)| has(role) && !is_own(name)).collect();
    macros.into_iter().fold(shader, |shader, (_, name, value)| shader.defining(name, value))
}
