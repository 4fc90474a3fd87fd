//! Writes the vertex shader for a fragment shader that comes alone.

use std::fmt::Write;

use quadrille::Shader;
use quadrille_glsl::Version;
use quadrille_glsl::hir::{Interpolation, Scalar, Storage};

use crate::report;
use crate::scene::names::{GENERATED, attribute_role};

/// A vertex shader that fills each of the fragment shader's inputs from the attribute that its name
/// suggests. Positions, normals and tangents are in world space.
pub fn for_fragment(fragment: &Shader, fills_frame: bool) -> String {
    let module = fragment.checked().module();
    let (number, es) = (module.version.number(), matches!(module.version, Version::Es(300..)));
    let (input, output) = if number >= 130 { ("in", "out") } else { ("attribute", "varying") };
    let mut declarations = format!(
        "#version {number}{}
uniform mat4 {GENERATED}mvp, {GENERATED}model;
uniform mat3 {GENERATED}normal_matrix;
{input} vec4 {GENERATED}point;\n",
        if es { " es" } else { "" }
    );
    let mut body = format!("gl_Position = {GENERATED}mvp * {GENERATED}point;\n");

    for (_, global) in
        module.globals.iter().filter(|(_, global)| global.storage == Storage::Input && global.referenced)
    {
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
        let _ = writeln!(declarations, "{invariant}{interpolation}{centroid}{output} {ty} {name}{brackets};");
        if length.is_some() || ty.is_matrix() || ty.scalar != Scalar::Float {
            report::warning(format_args!("nothing supplies the input `{name}`, so it is zero"));
            continue;
        }
        let attribute = format!("{GENERATED}in_{}", name.trim_start_matches('_'));
        let value = match attribute_role(name).as_str() {
            "position" => format!("{GENERATED}model * {GENERATED}point"),
            // Whatever it is called, a pair of numbers over the whole frame says where a pixel is.
            _ if fills_frame && ty.rows == 2 => format!("0.5 * {GENERATED}point + 0.5"),
            role => {
                let _ = writeln!(declarations, "{input} vec4 {attribute};");
                match role {
                    "normal" => format!("vec4({GENERATED}normal_matrix * {attribute}.xyz, 0.0)"),
                    "tangent" => format!("vec4({GENERATED}normal_matrix * {attribute}.xyz, {attribute}.w)"),
                    _ => attribute,
                }
            }
        };
        let _ = writeln!(body, "{name} = {ty}({value});");
    }
    format!("{declarations}void main() {{\n{body}}}\n")
}
