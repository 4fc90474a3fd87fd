//! Writes the vertex shader for a fragment shader that comes alone.

use std::fmt::Write;

use quadrille_glsl::Version;
use quadrille_glsl::hir::{Interpolation, Scalar, Storage};

use super::names::{GENERATED, attribute_role};
use crate::{Renderer, Result, Shader, Source};

/// The attribute that holds the position, which is the only one of a shader that fills the frame.
pub const POINT: &str = "quadrille_point";

/// A vertex shader that fills each of a fragment shader's inputs from the attribute that its name
/// suggests. Positions, normals and tangents are in world space.
#[derive(Debug)]
pub struct SuppliedVertexShader {
    /// The compiled shader.
    pub shader: Shader,
    /// The inputs that it leaves zero.
    pub unsupplied: Vec<String>,
}

impl SuppliedVertexShader {
    /// With `fills_frame`, positions are in clip space, and every input follows from them.
    pub fn new(renderer: &Renderer, fragment: &Shader, fills_frame: bool) -> Result<Self> {
        let module = fragment.checked().module();
        let (number, es) = (module.version.number(), matches!(module.version, Version::Es(300..)));
        let (input, output) = if number >= 130 { ("in", "out") } else { ("attribute", "varying") };
        let mut declarations = format!(
            "#version {number}{}
uniform mat4 {GENERATED}mvp, {GENERATED}model, {GENERATED}tangent_matrix;
uniform mat3 {GENERATED}normal_matrix;
{input} vec4 {POINT};\n",
            if es { " es" } else { "" }
        );
        let transform = if fills_frame { String::new() } else { format!("{GENERATED}mvp * ") };
        let (mut body, mut unsupplied) = (format!("gl_Position = {transform}{POINT};\n"), Vec::new());

        let globals = module.globals.iter().map(|(_, global)| global);
        for global in globals.filter(|global| global.storage == Storage::Input && global.referenced) {
            let (name, (element, length)) = (&global.name, module.types.split_array(global.ty));
            // The linker explains a struct or a block that nothing writes.
            let Some(ty) = element.numeric() else { continue };
            let invariant = if global.qualifiers.invariant { "invariant " } else { "" };
            let centroid = if global.qualifiers.centroid { "centroid " } else { "" };
            let interpolation = match global.qualifiers.interpolation {
                Interpolation::Smooth => "",
                Interpolation::Flat => "flat ",
                Interpolation::NoPerspective => "noperspective ",
            };
            let brackets = length.map(|length| format!("[{length}]")).unwrap_or_default();
            let is_built_in = name.starts_with("gl_");
            if !is_built_in {
                let _ = writeln!(
                    declarations,
                    "{invariant}{interpolation}{centroid}{output} {ty} {name}{brackets};"
                );
            }
            if is_built_in || length.is_some() || ty.is_matrix() || ty.scalar != Scalar::Float {
                unsupplied.push(name.clone());
                continue;
            }
            let (role, attribute) =
                (attribute_role(name), format!("{GENERATED}in_{}", name.trim_start_matches('_')));
            let value = if fills_frame {
                over_the_frame(&role, ty.rows).unwrap_or_else(|| {
                    unsupplied.push(name.clone());
                    "vec4(0.0, 0.0, 0.0, 1.0)".into()
                })
            } else {
                let _ = writeln!(declarations, "{input} vec4 {attribute};");
                over_a_model(&role, attribute)
            };
            let _ = writeln!(body, "{name} = {ty}({value});");
        }
        let source = Source::from(format!("{declarations}void main() {{\n{body}}}\n"));
        Ok(Self { shader: Shader::vertex(renderer, source.named("the supplied vertex shader"))?, unsupplied })
    }
}

fn over_the_frame(role: &str, rows: u8) -> Option<String> {
    Some(match role {
        "position" => POINT.into(),
        // Whatever it is called, a pair of numbers over the whole frame says where a pixel is.
        _ if rows == 2 || role == "uv" => format!("vec4(0.5 * {POINT}.xy + 0.5, 0.0, 1.0)"),
        "normal" => "vec4(0.0, 0.0, 1.0, 0.0)".into(),
        "color" => "vec4(1.0)".into(),
        _ => return None,
    })
}

fn over_a_model(role: &str, attribute: String) -> String {
    match role {
        "position" => format!("{GENERATED}model * {POINT}"),
        "normal" => format!("vec4({GENERATED}normal_matrix * {attribute}.xyz, 0.0)"),
        "tangent" => format!("{GENERATED}tangent_matrix * {attribute}"),
        _ => attribute,
    }
}
