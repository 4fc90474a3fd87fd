//! The site's own textures, which cannot be shipped: read from the user's folder, or else imitated.

use std::path::{Path, PathBuf};

use anyhow::Result;
use image::{Rgba, RgbaImage};
use quadrille::authoring::Dimension;

use super::letters;
use super::stand_in::Pattern::{self, Bayer, BlueNoise, Glyphs, Mottled, Noise, Sky};
use crate::report;
use crate::texture::Texels;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Picture,
    Cube,
    Volume,
    Keyboard,
    Sound,
    Video,
}

/// One of the site's inputs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Medium {
    kind: Kind,
    /// Its path on the site, or the start of its file's name.
    path: String,
}

/// A title, the start of the file's name, the kind, the width and the height, whether it has only a red
/// channel, and what stands in for it.
type Entry = (&'static str, &'static str, Kind, [u32; 2], bool, Pattern);

#[rustfmt::skip]
const CATALOGUE: [Entry; 30] = [
    ("Abstract 1", "52d2a8f5", Kind::Picture, [1024, 1024], false, Mottled([95, 100, 105])),
    ("Abstract 2", "bd646477", Kind::Picture, [512, 512], false, Mottled([150, 125, 95])),
    ("Abstract 3", "8979352a", Kind::Picture, [1024, 1024], false, Mottled([110, 100, 85])),
    ("Bayer", "85a6d686", Kind::Picture, [8, 8], true, Bayer),
    ("Blue Noise", "cb49c003", Kind::Picture, [1024, 1024], false, BlueNoise),
    ("Font 1", "08b42b43", Kind::Picture, [1024, 1024], false, Glyphs),
    ("Gray Noise Medium", "0c7bf5fe", Kind::Picture, [256, 256], true, Noise),
    ("Gray Noise Small", "0a405623", Kind::Picture, [64, 64], true, Noise),
    ("Lichen", "fb918796", Kind::Picture, [1024, 1024], false, Mottled([115, 115, 85])),
    ("London", "8de3a392", Kind::Picture, [512, 512], false, Mottled([135, 130, 130])),
    ("Nyancat", "cbcbb5a6", Kind::Picture, [256, 32], false, Mottled([200, 150, 180])),
    ("Organic 1", "cd4c518b", Kind::Picture, [1024, 1024], false, Mottled([130, 95, 70])),
    ("Organic 2", "92d7758c", Kind::Picture, [1024, 1024], false, Mottled([150, 115, 85])),
    ("Organic 3", "79520a3d", Kind::Picture, [1024, 1024], false, Mottled([135, 110, 90])),
    ("Organic 4", "3871e838", Kind::Picture, [1024, 1024], false, Mottled([125, 115, 90])),
    ("Pebbles", "ad56fba9", Kind::Picture, [512, 512], true, Mottled([100, 100, 100])),
    ("RGBA Noise Medium", "f735bee5", Kind::Picture, [256, 256], false, Noise),
    ("RGBA Noise Small", "3083c722", Kind::Picture, [64, 64], false, Noise),
    ("Rock Tiles", "10eb4fe0", Kind::Picture, [512, 512], false, Mottled([135, 120, 100])),
    ("Rusty Metal", "95b90082", Kind::Picture, [512, 512], false, Mottled([125, 90, 65])),
    ("Stars", "e6e5631c", Kind::Picture, [512, 512], false, Mottled([25, 25, 35])),
    ("Wood", "1f7dca9c", Kind::Picture, [1024, 1024], false, Mottled([135, 85, 50])),
    ("Forest", "94284d43", Kind::Cube, [256, 256], false, Sky([130, 150, 120])),
    ("Forest Blurred", "0681c014", Kind::Cube, [64, 64], false, Sky([130, 150, 120])),
    ("St. Peter's Basilica", "488bd403", Kind::Cube, [256, 256], false, Sky([140, 110, 80])),
    ("St. Peter's Basilica Blurred", "550a8cce", Kind::Cube, [64, 64], false, Sky([140, 110, 80])),
    ("Uffizi Gallery", "585f9546", Kind::Cube, [512, 512], false, Sky([135, 135, 145])),
    ("Uffizi Gallery Blurred", "793a1056", Kind::Cube, [64, 64], false, Sky([135, 135, 145])),
    ("Grey Noise3D", "27012b4e", Kind::Volume, [32, 32], true, Noise),
    ("RGBA Noise3D", "aea6b99d", Kind::Volume, [32, 32], false, Noise),
];

/// The names in older exports.
const FORMER_NAMES: [(&str, &str); 5] = [
    ("tex10.png", "Gray Noise Small"),
    ("tex11.png", "RGBA Noise Small"),
    ("tex12.png", "Gray Noise Medium"),
    ("tex15.png", "Bayer"),
    ("tex16.png", "RGBA Noise Medium"),
];

impl Medium {
    pub fn new(kind: Kind, path: &str) -> Medium {
        Medium { kind, path: path.into() }
    }

    /// By the name that the site shows.
    pub fn from_title(title: &str) -> Option<Medium> {
        let plain = |title: &str| letters(title).replace("grey", "gray");
        let found = CATALOGUE.iter().find(|entry| plain(entry.0) == plain(title));
        let keyboard = (plain(title) == "keyboard").then(|| Medium::new(Kind::Keyboard, ""));
        found.map(|&(_, start, kind, ..)| Medium::new(kind, start)).or(keyboard)
    }

    pub fn dimension(&self) -> Dimension {
        match self.kind {
            Kind::Cube => Dimension::Cube,
            Kind::Volume => Dimension::D3,
            _ => Dimension::D2,
        }
    }

    /// Whether it is a picture, whose rows the site turns over if asked to.
    pub fn can_be_flipped(&self) -> bool {
        matches!(self.kind, Kind::Picture | Kind::Cube | Kind::Video)
    }

    /// Only the last part of the path counts, so an export can name no file outside the user's folder.
    fn file_name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    fn entry(&self) -> Option<&'static Entry> {
        let (name, all): (_, &'static [Entry]) = (self.file_name(), &CATALOGUE);
        let former = FORMER_NAMES.iter().find(|(former, _)| *former == name).map(|&(_, title)| title);
        all.iter()
            .find(|entry| entry.2 == self.kind && (name.starts_with(entry.1) || former == Some(entry.0)))
    }

    pub fn load(&self, folder: Option<&Path>) -> Result<Texels> {
        let (dimension, entry) = (self.dimension(), self.entry());
        let plain = |image| Ok(Texels { dimension, layers: vec![image] });
        let mut texels = match (self.kind, folder.and_then(|folder| self.find_in(folder))) {
            (Kind::Keyboard, _) => return plain(RgbaImage::from_pixel(256, 3, Rgba([0, 0, 0, 255]))),
            (Kind::Sound, _) => {
                report::warning("sound is not played, so a channel reads silence");
                // The first row is the spectrum, and the second the wave.
                return plain(RgbaImage::from_fn(512, 2, |_, y| Rgba([128 * y as u8, 0, 0, 255])));
            }
            (Kind::Video, _) => {
                report::warning(
                    "video is not played, so a channel reads a stand-in: give it a picture with --texture",
                );
                return plain(Mottled([120; 3]).layers(Dimension::D2, [640, 360]).remove(0));
            }
            (Kind::Cube, Some(first)) => Texels::read(dimension, &faces(&first))?,
            (_, Some(path)) => Texels::read(dimension, &[path])?,
            (kind, None) => {
                let (title, size, pattern) = match (entry, kind) {
                    (Some(&(title, _, _, size, _, pattern)), _) => (title, size, pattern),
                    (None, Kind::Cube) => ("", [256; 2], Sky([135; 3])),
                    (None, Kind::Volume) => ("", [32; 2], Noise),
                    (None, _) => ("", [512; 2], Mottled([120; 3])),
                };
                let what = format!("{title} ({:.80})", self.file_name());
                report::warning(format_args!(
                    "a stand-in replaces the texture {}: put it in the folder that --media names",
                    what.trim()
                ));
                Texels { dimension, layers: pattern.layers(dimension, size) }
            }
        };
        if let Some((_, _, _, _, true, _)) = entry {
            let pixels = texels.layers.iter_mut().flat_map(|layer| layer.pixels_mut());
            pixels.for_each(|pixel| *pixel = Rgba([pixel[0], 0, 0, 255]));
        }
        Ok(texels)
    }

    /// The file may lie in the folder itself, or in `a` or `media/a` as it does on the site.
    fn find_in(&self, folder: &Path) -> Option<PathBuf> {
        let (name, start) = (self.file_name(), self.entry().map(|entry| entry.1));
        let is_meant = |path: &PathBuf| {
            let own = path.file_name().unwrap_or_default().to_string_lossy();
            path.is_file() && (own == name || start.is_some_and(|start| own.starts_with(start)))
        };
        let listed = ["", "a", "media/a", "presets"].map(|inner| crate::files::list(&folder.join(inner)));
        listed.into_iter().flatten().flatten().find(is_meant)
    }
}

/// The site keeps a cube as `name.png`, `name_1.png` and so on to `name_5.png`.
fn faces(first: &Path) -> Vec<PathBuf> {
    let (stem, suffix) = (first.with_extension(""), first.extension().unwrap_or_default());
    let later = (1..6).map(|face| format!("{}_{face}.{}", stem.display(), suffix.display()).into());
    std::iter::once(first.into()).chain(later).collect()
}
