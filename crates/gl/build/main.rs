//! Generates the dispatch from Khronos's registry, `extensions.txt`, and the rows in `src/dispatch/entry`.
//!
//! | File in `OUT_DIR` | Holds |
//! |---|---|
//! | `gl.rs` | The enumerants, without their prefix |
//! | `signatures.rs` | The argument and result types of each row |
//! | `commands.rs` | A descriptor and a C function for each row, the lookup by name, and the exports |
//! | `apis.rs` | Each API's version, extensions and enumerants |

mod apis;
mod commands;
mod registry;
mod rows;

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use registry::Registry;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn constants(values: &BTreeMap<&str, u32>) -> String {
    let constant = |(name, value): (&&str, &u32)| {
        let name = name.strip_prefix("GL_").filter(|name| name.starts_with(char::is_alphabetic))?;
        Some(format!("pub const {name}: u32 = {value:#x};\n"))
    };
    values.iter().filter_map(constant).collect()
}

fn main() -> Result<()> {
    const EXTENSIONS: &str = "extensions.txt";
    const ROWS: &str = "src/dispatch/entry";
    println!("cargo::rerun-if-changed={EXTENSIONS}\ncargo::rerun-if-changed={ROWS}");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    let write = |name: &str, text: String| fs::write(folder.join(name), text);

    let gl = roxmltree::Document::parse(std::str::from_utf8(khronos_api::GL_XML)?)?;
    let registry = Registry::new(&gl);
    write("gl.rs", constants(&registry.enumerants))?;

    let extensions = fs::read_to_string(EXTENSIONS)?;
    let apis = apis::offered(&registry, &extensions)?;
    let entries = commands::entries(&registry, &apis, rows::read(Path::new(ROWS))?)?;
    write("signatures.rs", commands::signatures(&entries))?;
    write("commands.rs", commands::functions(&registry, &entries)?)?;
    write("apis.rs", apis::tables(&registry, &apis, &entries))?;
    Ok(())
}
