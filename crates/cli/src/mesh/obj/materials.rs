//! The colours and textures of an OBJ file's material libraries.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use image::RgbaImage;
use quadrille::Sampler;

use super::parse::{numbers, split_keyword, statements};
use crate::mesh::{Alpha, Material};
use crate::{files, report};

#[derive(Default)]
pub struct Library {
    pub materials: HashMap<String, Material>,
    pub images: Vec<RgbaImage>,
    /// The index of each picture's image, if it could be read.
    paths: HashMap<PathBuf, Option<usize>>,
}

impl Library {
    /// Adds the files that an `mtllib` names. Models often travel without them, so a failure is a warning.
    pub fn add(&mut self, folder: &Path, names: &str) {
        let whole = locate(folder, names);
        let is_list =
            !whole.exists() && names.split_whitespace().all(|name| files::suffix(name.as_ref()) == "mtl");
        let paths = if is_list {
            names.split_whitespace().map(|name| locate(folder, name)).collect()
        } else {
            vec![whole]
        };
        for path in paths {
            if let Err(error) = self.read(&path) {
                report::warning(format_args!("{error:#}; the default material is used"));
            }
        }
    }

    fn read(&mut self, path: &Path) -> Result<()> {
        let (text, folder) =
            (files::read_text(files::plain_file(path)?)?, path.parent().unwrap_or(Path::new("")));
        let mut name = String::new();
        for (line, statement) in statements(&text) {
            let (keyword, rest) = split_keyword(&statement);
            let keyword = keyword.to_ascii_lowercase();
            if keyword == "newmtl" {
                name = rest.into();
            }
            let mut material = self.materials.get(&name).copied().unwrap_or(Material::WHITE);
            match self
                .apply(&mut material, folder, &keyword, rest)
                .with_context(|| format!("{}:{line}", path.display()))
            {
                Ok(()) => _ = self.materials.insert(name.clone(), material),
                Err(error) => report::warning(format_args!("{error:#}")),
            }
        }
        Ok(())
    }

    fn apply(&mut self, material: &mut Material, folder: &Path, keyword: &str, rest: &str) -> Result<()> {
        match keyword {
            "kd" => {
                let color = numbers(rest, 1)?;
                // Exporters that write a texture often leave the colour black, meaning none.
                if material.texture.is_none() || color.iter().any(|&channel| channel != 0.0) {
                    material.color[..3]
                        .copy_from_slice(&[0, 1, 2].map(|i| *color.get(i).unwrap_or(&color[0])));
                }
            }
            // Some write 0 for a surface that is opaque.
            "d" => match numbers(rest, 1)?[0] {
                opacity if opacity > 0.0 && opacity < 1.0 => {
                    (material.color[3], material.alpha) = (opacity, Alpha::Blend)
                }
                _ => {}
            },
            "map_kd" => {
                material.texture =
                    self.image(locate(folder, without_options(rest)))?.map(|image| (image, Sampler::new()));
                if material.color[..3] == [0.0; 3] {
                    material.color[..3].fill(1.0);
                }
            }
            _ => {}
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

/// The file's name in `-s 1 1 1 -clamp on old wood.png`.
fn without_options(mut text: &str) -> &str {
    let mut in_option = false;
    loop {
        let (word, rest) = split_keyword(text);
        let is_value = word.parse::<f64>().is_ok() || matches!(word, "on" | "off");
        in_option = word.starts_with('-') || (in_option && is_value);
        if !in_option || rest.is_empty() {
            return text;
        }
        text = rest;
    }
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
