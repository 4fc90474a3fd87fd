//! Writes the enumerants of EGL's and GLX's registries as Rust constants, without their prefixes.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;

fn constants(registry: &[u8], prefix: &str) -> Result<String, Box<dyn Error>> {
    let document = roxmltree::Document::parse(std::str::from_utf8(registry)?)?;
    let enumerants = document.descendants().filter(|node| node.has_tag_name("enum")).filter_map(|node| {
        let name = node.attribute("name")?.strip_prefix(prefix)?;
        let value = node.attribute("value")?;
        let value =
            value.strip_prefix("0x").map_or_else(|| value.parse(), |hex| u32::from_str_radix(hex, 16));
        name.starts_with(char::is_alphabetic).then_some((name, value.ok()?.cast_signed()))
    });
    let enumerants: BTreeMap<_, _> = enumerants.collect();
    Ok(enumerants.iter().map(|(name, value)| format!("pub const {name}: i32 = {value};\n")).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    std::fs::write(folder.join("egl.rs"), constants(khronos_api::EGL_XML, "EGL_")?)?;
    Ok(std::fs::write(folder.join("glx.rs"), constants(khronos_api::GLX_XML, "GLX_")?)?)
}
