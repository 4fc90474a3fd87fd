//! Writes the enumerants of Khronos's registries as Rust constants, without their prefixes.

use std::collections::BTreeMap;
use std::path::PathBuf;

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

fn constants(registry: &[u8], prefix: &str, ty: &str) -> String {
    let registry = String::from_utf8_lossy(registry);
    let enumerant = |line: &str| {
        let name = attribute(line, "name")?.strip_prefix(prefix)?;
        let value = attribute(line, "value")?;
        let value =
            value.strip_prefix("0x").map_or_else(|| value.parse(), |hex| u32::from_str_radix(hex, 16));
        let usable = name.starts_with(char::is_alphabetic) && attribute(line, "api") != Some("gl");
        usable.then_some((name.to_owned(), value.ok()?))
    };
    let values: BTreeMap<_, _> =
        registry.lines().filter(|line| line.contains("<enum ")).filter_map(enumerant).collect();
    values.iter().map(|(name, value)| format!("pub const {name}: {ty} = {value:#x};\n")).collect()
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    std::fs::write(folder.join("gl.rs"), constants(khronos_api::GL_XML, "GL_", "u32"))?;
    std::fs::write(folder.join("egl.rs"), constants(khronos_api::EGL_XML, "EGL_", "i32"))
}
