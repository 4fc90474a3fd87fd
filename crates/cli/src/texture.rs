//! The pictures that samplers are given, and the options that say how they are read.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use image::{Rgba, RgbaImage, imageops};
use quadrille::authoring::Dimension;
use quadrille::{Filter, Sampler, Wrap};

use crate::files;

/// One picture, the six faces of a cube, or the slices of a volume. All have one size.
pub struct Texels {
    pub dimension: Dimension,
    pub layers: Vec<RgbaImage>,
}

/// What is not stated is left to the kind of texture.
#[derive(Clone, Copy, Default)]
pub struct Sampling {
    pub filter: Option<Filter>,
    pub has_mipmaps: Option<bool>,
    pub wrap: Option<Wrap>,
    /// Whether a picture's bottom row is at coordinate 0.
    pub is_flipped: Option<bool>,
    pub is_srgb: Option<bool>,
}

impl Sampling {
    /// Obeys the word of an option, and tells whether it is one.
    pub fn set(&mut self, word: &str) -> bool {
        match word.trim().to_lowercase().as_str() {
            "nearest" => {
                (self.filter, self.has_mipmaps) = (Some(Filter::Nearest), self.has_mipmaps.or(Some(false)))
            }
            "linear" => {
                (self.filter, self.has_mipmaps) = (Some(Filter::Linear), self.has_mipmaps.or(Some(false)))
            }
            "mipmap" => self.has_mipmaps = Some(true),
            "repeat" => self.wrap = Some(Wrap::Repeat),
            "clamp" => self.wrap = Some(Wrap::ClampToEdge),
            "mirror" => self.wrap = Some(Wrap::MirroredRepeat),
            "flip" => self.is_flipped = Some(true),
            "noflip" => self.is_flipped = Some(false),
            "srgb" => self.is_srgb = Some(true),
            _ => return false,
        }
        true
    }

    /// What a pass has drawn is by default clamped, and has no mipmaps.
    pub fn for_target(self) -> Sampling {
        Sampling {
            has_mipmaps: self.has_mipmaps.or(Some(false)),
            wrap: self.wrap.or(Some(Wrap::ClampToEdge)),
            ..self
        }
    }

    pub fn sampler(self, dimension: Dimension) -> Sampler {
        let filter = self.filter.unwrap_or(Filter::Linear);
        let wrap =
            if dimension == Dimension::Cube { Wrap::ClampToEdge } else { self.wrap.unwrap_or(Wrap::Repeat) };
        Sampler::new().filter(filter).mipmap(self.has_mipmaps.unwrap_or(true).then_some(filter)).wrap(wrap)
    }
}

/// What follows the `=` of `--texture`: files, and then options, with commas between.
#[derive(Clone)]
pub struct TextureSpec {
    pub files: Vec<String>,
    pub sampling: Sampling,
    is_volume: bool,
}

impl TextureSpec {
    /// Files are named relative to `folder`.
    pub fn parse(text: &str, folder: &Path) -> TextureSpec {
        let mut spec = TextureSpec { files: Vec::new(), sampling: Sampling::default(), is_volume: false };
        let mut names = text;
        // A comma may be part of a file's name.
        while !folder.join(names).exists()
            && let Some((before, word)) = names.rsplit_once(',')
        {
            spec.is_volume |= word.trim() == "volume";
            if word.trim() != "volume" && !spec.sampling.set(word) {
                break;
            }
            names = before.trim_end();
        }
        spec.files = match folder.join(names).exists() {
            true => vec![names.into()],
            false => names.split(',').map(|name| name.trim().into()).collect(),
        };
        spec
    }

    pub fn dimension(&self) -> Dimension {
        match &self.files[..] {
            _ if self.is_volume => Dimension::D3,
            [file] if files::suffix(file.as_ref()) == "bin" => Dimension::D3,
            [_] => Dimension::D2,
            _ => Dimension::Cube,
        }
    }

    pub fn read(&self, folder: &Path) -> Result<Texels> {
        let (dimension, count) = (self.dimension(), self.files.len());
        ensure!(
            dimension != Dimension::Cube || count == 6,
            "expected one picture, six for a cube, or `volume` after the slices, but `{}` is neither a file nor an option: \
             those are nearest, linear, mipmap, repeat, clamp, mirror, flip, noflip, srgb and volume",
            self.files[count - 1]
        );
        let paths: Vec<_> = self.files.iter().map(|file| folder.join(file)).collect();
        Texels::read(dimension, &paths)
    }
}

impl Texels {
    /// A volume in one picture has its square slices in a column, or in a row.
    pub fn read(dimension: Dimension, paths: &[impl AsRef<Path>]) -> Result<Texels> {
        let first = paths[0].as_ref();
        if dimension == Dimension::D3 && files::suffix(first) == "bin" {
            let layers = decode_volume(&files::read(first)?);
            return Ok(Texels { dimension, layers: layers.with_context(|| first.display().to_string())? });
        }
        let mut layers =
            paths.iter().map(|path| files::read_image(path.as_ref())).collect::<Result<Vec<_>>>()?;
        let (width, height) = layers[0].dimensions();
        let are_alike = layers.iter().all(|layer| layer.dimensions() == (width, height));
        match (dimension, &layers[..]) {
            (Dimension::Cube, _) => {
                ensure!(are_alike && width == height, "the six faces must be squares of one size")
            }
            (Dimension::D3, [strip]) => {
                let (side, length) = (width.min(height), width.max(height));
                ensure!(
                    length.is_multiple_of(side),
                    "{width}x{height} is not a row or a column of square slices"
                );
                let corner = |at| if width > height { (at, 0) } else { (0, at) };
                let slice = |(x, y)| imageops::crop_imm(strip, x, y, side, side).to_image();
                layers = (0..length).step_by(side as usize).map(corner).map(slice).collect();
            }
            _ => ensure!(are_alike, "the slices of a volume must have one size"),
        }
        Ok(Texels { dimension, layers })
    }

    /// Width, height and depth, as `iChannelResolution` gives them.
    pub fn size(&self) -> [u32; 3] {
        let depth = if self.dimension == Dimension::D3 { self.layers.len() as u32 } else { 1 };
        [self.layers[0].width(), self.layers[0].height(), depth]
    }
}

/// Shadertoy's volumes have a signature, three sizes, the number of channels, a layout and a format, and
/// then the texels.
fn decode_volume(bytes: &[u8]) -> Result<Vec<RgbaImage>> {
    let Some((header, texels)) = bytes.split_first_chunk::<20>().filter(|_| bytes.starts_with(b"BIN")) else {
        bail!("this is not one of Shadertoy's volumes");
    };
    let [_, width, height, depth, _] = bytemuck::cast::<_, [u32; 5]>(*header).map(u32::from_le);
    let channels = usize::from(header[16]);
    ensure!(
        (1..=4).contains(&channels) && header[18..] == [0, 0],
        "only volumes of 1 to 4 bytes a texel can be read"
    );
    let needed = u128::from(width) * u128::from(height) * u128::from(depth) * channels as u128;
    let given = texels.len();
    ensure!(
        needed > 0 && needed <= given as u128,
        "{width}x{height}x{depth} texels take {needed} bytes, but it has {given}"
    );
    let slice = |bytes: &[u8]| {
        RgbaImage::from_fn(width, height, |x, y| {
            let mut texel = [0, 0, 0, 255];
            texel[..channels].copy_from_slice(&bytes[(y * width + x) as usize * channels..][..channels]);
            Rgba(texel)
        })
    };
    Ok(texels[..needed as usize].chunks(needed as usize / depth as usize).map(slice).collect())
}
