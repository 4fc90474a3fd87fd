//! The colours and textures of an OBJ file's material libraries.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use image::RgbaImage;

use super::parse::{numbers, readings, split_keyword, statements, without_comment};
use super::texture_map::TextureMap;
use crate::mesh::{Alpha, Ignored, Material};
use crate::{files, report};

#[derive(Default)]
pub struct Library {
    /// By the whole of what follows `newmtl`, which may end in a comment.
    definitions: HashMap<String, Definition>,
    /// Those keys, by what comes before a `#` in them.
    shortened: HashMap<String, String>,
    pub images: Vec<RgbaImage>,
    /// The index of each picture's image, if it could be read.
    paths: HashMap<PathBuf, Option<usize>>,
}

struct Definition {
    material: Material,
    has_dissolve: bool,
    ignored: Ignored,
}

impl Library {
    /// Adds the files that an `mtllib` names. Models often travel without them, so a failure is a warning.
    pub fn add(&mut self, folder: &Path, text: &str) {
        let (whole, names) = (locate_among(folder, text), without_comment(text).split_whitespace());
        let is_list = !whole.exists() && names.clone().all(|name| files::suffix(name.as_ref()) == "mtl");
        let paths = if is_list { names.map(|name| locate(folder, name)).collect() } else { vec![whole] };
        for path in paths {
            if let Err(error) = self.read(&path) {
                report::warning(format_args!("{error:#}; the default material is used"));
            }
        }
    }

    /// The key of the material that a `usemtl` names.
    pub fn find(&self, text: &str, ignored: &mut Ignored) -> Option<&str> {
        let exactly = |name: &str| self.definitions.get_key_value(name).map(|(key, _)| key);
        let shortened = |name: &str| self.shortened.get(name).filter(|_| !is_numbered(text, name));
        let found = readings(text).find_map(|name| exactly(name).or_else(|| shortened(name)));
        let name = without_comment(text);
        if found.is_none() && !["", "none", "(null)"].iter().any(|none| name.eq_ignore_ascii_case(none)) {
            ignored.add(&format!("the material `{text:.40}`, which no library defines"));
        }
        found.map(String::as_str)
    }

    pub fn material(&self, key: &str, ignored: &mut Ignored) -> Material {
        let definition = &self.definitions[key];
        definition.ignored.0.iter().for_each(|name| ignored.add(name));
        definition.material
    }

    fn read(&mut self, path: &Path) -> Result<()> {
        let (text, folder) =
            (files::read_text(files::plain_file(path)?)?, path.parent().unwrap_or(Path::new("")));
        let mut name = String::new();
        for (line, statement) in statements(&text) {
            let (keyword, rest) = split_keyword(&statement);
            if keyword.eq_ignore_ascii_case("newmtl") {
                name = rest.into();
                self.shortened.extend(readings(rest).skip(1).map(|short| (short.into(), name.clone())));
            }
            let blank =
                Definition { material: Material::WHITE, has_dissolve: false, ignored: Ignored::default() };
            let mut definition = self.definitions.remove(&name).unwrap_or(blank);
            if let Err(error) = self.apply(&mut definition, folder, keyword, rest) {
                report::warning(format_args!("{}:{line}: {error:#}", path.display()));
            }
            self.definitions.insert(name.clone(), definition);
        }
        Ok(())
    }

    fn apply(&mut self, definition: &mut Definition, folder: &Path, keyword: &str, text: &str) -> Result<()> {
        let (Definition { material, has_dissolve, ignored }, rest) = (definition, without_comment(text));
        let is_all = |neutral: f64| numbers(rest, 1).is_ok_and(|given| given.iter().all(|&n| n == neutral));
        let mut set_opacity = |opacity: f64| match opacity {
            1.0.. => (material.color[3], material.alpha) = (1.0, Alpha::Opaque),
            _ if opacity > 0.0 => (material.color[3], material.alpha) = (opacity, Alpha::Blend),
            // Exporters that mix up `d` and `Tr` write this for an opaque surface.
            _ => ignored.add(&format!("`{keyword} {rest}`, which would hide a surface")),
        };
        match keyword.to_ascii_lowercase().as_str() {
            "newmtl" => {}
            "kd" => {
                let color = numbers(rest, 1)?;
                // Exporters that write a texture often leave the colour black, meaning none.
                if material.texture.is_none() || color.iter().any(|&channel| channel != 0.0) {
                    material.color[..3]
                        .copy_from_slice(&[0, 1, 2].map(|i| *color.get(i).unwrap_or(&color[0])));
                }
            }
            "d" => {
                set_opacity(numbers(rest, 1)?[0]);
                *has_dissolve = true;
            }
            "tr" if *has_dissolve => {}
            "tr" => set_opacity(1.0 - numbers(rest, 1)?[0]),
            "illum" if matches!(rest, "0" | "1" | "2") => material.is_unlit = rest == "0",
            "map_kd" => {
                let map = TextureMap::parse(text, ignored);
                material.texture =
                    self.image(locate_among(folder, map.file))?.map(|image| (image, map.sampler));
                material.uv_transform = map.transform;
                if material.color[..3] == [0.0; 3] {
                    material.color[..3].fill(1.0);
                }
            }
            "ka" | "ks" | "ke" | "ns" if is_all(0.0) => {}
            "ni" | "tf" if is_all(1.0) => {}
            _ => ignored.add(&format!("`{keyword:.20}`")),
        }
        Ok(())
    }

    fn image(&mut self, path: PathBuf) -> Result<Option<usize>> {
        if let Some(&known) = self.paths.get(&path) {
            return Ok(known);
        }
        self.paths.insert(path.clone(), None);
        self.images.push(files::read_image(files::plain_file(&path)?)?);
        self.paths.insert(path, Some(self.images.len() - 1));
        Ok(Some(self.images.len() - 1))
    }
}

/// Whether what follows `start` in a name is a number and not a comment, as in `Material #2`.
fn is_numbered(name: &str, start: &str) -> bool {
    name[start.len()..].trim_start().trim_start_matches('#').starts_with(char::is_numeric)
}

/// Finds a file whose name may have a `#` in it, or a comment after it.
fn locate_among(folder: &Path, text: &str) -> PathBuf {
    let found = readings(text).map(|name| locate(folder, name)).find(|path| path.is_file());
    found.unwrap_or_else(|| locate(folder, without_comment(text)))
}

/// Finds a file that was named on another system: with backslashes, in another letter case, or in a
/// folder that did not travel with it.
fn locate(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name.trim_matches('"').replace('\\', "/"));
    let wanted = path.file_name().unwrap_or_default();
    let search = |folder: &Path| {
        let entries = std::fs::read_dir(Path::new(".").join(folder)).ok()?.flatten();
        entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(wanted)).map(|entry| entry.path()).min()
    };
    if path.exists() {
        path
    } else {
        path.parent().and_then(search).or_else(|| search(folder)).unwrap_or(path)
    }
}
