//! Compares a picture with a PNG file that a test keeps: a golden image.
//!
//! ```no_run
//! use quadrille::golden::Golden;
//! use quadrille::{Frame, Renderer};
//!
//! let mut renderer = Renderer::new()?;
//! let frame = Frame::new(&renderer, 64, 64)?;
//! renderer.clear(&frame, [0.2, 0.4, 1.0, 1.0])?;
//! Golden::new("tests/golden/sky.png").compare(&renderer.read_image(&frame)?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Run the tests with `QUADRILLE_UPDATE_GOLDEN=1` to record the files.

use std::fmt;
use std::path::{Path, PathBuf};

use image::{ImageError, ImageFormat, Rgba, RgbaImage};

const UPDATE_VARIABLE: &str = "QUADRILLE_UPDATE_GOLDEN";

/// A golden image, and how a picture is compared with it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Golden {
    path: PathBuf,
    tolerance: u8,
    update: bool,
}

/// Why a picture was not accepted.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum GoldenError {
    /// There is no golden image yet.
    #[error("{} does not exist: look at {}, and record it with {UPDATE_VARIABLE}=1", path.display(), beside(path, "new").display())]
    #[non_exhaustive]
    Missing {
        /// The golden image.
        path: PathBuf,
    },
    /// The picture has another size.
    #[error("{} is {}x{}, but the picture is {}x{}", path.display(), expected.0, expected.1, found.0, found.1)]
    #[non_exhaustive]
    Size {
        /// The golden image.
        path: PathBuf,
        /// Its width and height.
        expected: (u32, u32),
        /// Those of the picture.
        found: (u32, u32),
    },
    /// Some pixels differ by more than the tolerance.
    #[error(
        "{pixels} pixels differ from {}, by up to {max_difference}: look at {}, and if the picture is right, record it with {UPDATE_VARIABLE}=1",
        path.display(), beside(path, "diff").display()
    )]
    #[non_exhaustive]
    Pixels {
        /// The golden image.
        path: PathBuf,
        /// How many differ.
        pixels: u64,
        /// The largest difference in a channel.
        max_difference: u8,
    },
    /// A file cannot be read or written.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: ImageError,
    },
}

/// Readable too, since this is what `unwrap` and a test that returns an error print.
impl fmt::Debug for GoldenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Golden {
    /// The PNG file at `path`, which a picture must equal to the byte.
    pub fn new(path: impl Into<PathBuf>) -> Golden {
        let update = std::env::var_os(UPDATE_VARIABLE).is_some_and(|value| !value.is_empty() && value != "0");
        Golden { path: path.into(), tolerance: 0, update }
    }

    /// Lets each channel differ by so many levels, as it may from an image that a GPU drew.
    pub fn tolerance(self, levels: u8) -> Golden {
        Golden { tolerance: levels, ..self }
    }

    /// Chooses whether a picture that differs replaces the file, whatever `QUADRILLE_UPDATE_GOLDEN` says.
    pub fn update(self, update: bool) -> Golden {
        Golden { update, ..self }
    }

    /// Compares a picture with the file.
    ///
    /// If `sky.png` differs, the picture is written to `sky.new.png`, and `sky.diff.png` shows the pixels
    /// that differ in red. A success removes both.
    pub fn compare(&self, picture: &RgbaImage) -> Result<(), GoldenError> {
        let (new, diff) = (beside(&self.path, "new"), beside(&self.path, "diff"));
        for left_over in [&new, &diff] {
            let _ = std::fs::remove_file(left_over);
        }
        let path = self.path.clone();
        let error = match image::open(&path).map(|golden| golden.into_rgba8()) {
            Ok(golden) if golden.dimensions() != picture.dimensions() => {
                GoldenError::Size { path, expected: golden.dimensions(), found: picture.dimensions() }
            }
            Ok(golden) => {
                let (marked, pixels, max_difference) = self.difference(&golden, picture);
                if pixels == 0 {
                    return Ok(());
                }
                if !self.update {
                    write(&diff, &marked)?;
                }
                GoldenError::Pixels { path, pixels, max_difference }
            }
            Err(_) if !path.exists() => GoldenError::Missing { path },
            Err(source) => GoldenError::File { path, source },
        };
        // The old file stays until the new one is whole.
        write(&new, picture)?;
        if !self.update {
            return Err(error);
        }
        let renamed = std::fs::rename(&new, &self.path);
        renamed.map_err(|error| GoldenError::File { path: self.path.clone(), source: error.into() })
    }

    /// The golden image in dim grey with the differing pixels red, their number, and the largest difference.
    fn difference(&self, golden: &RgbaImage, picture: &RgbaImage) -> (RgbaImage, u64, u8) {
        let (mut marked, mut pixels, mut max_difference) = (golden.clone(), 0, 0);
        for (mark, found) in marked.pixels_mut().zip(picture.pixels()) {
            let difference = (0..4).map(|i| mark[i].abs_diff(found[i])).max().unwrap_or(0);
            let (differs, grey) = (difference > self.tolerance, mark[0] / 12 + mark[1] / 6 + mark[2] / 24);
            *mark = Rgba(if differs { [255, 0, 0, 255] } else { [grey, grey, grey, 255] });
            pixels += u64::from(differs);
            max_difference = max_difference.max(difference);
        }
        (marked, pixels, max_difference)
    }
}

/// `sky.new.png` for `sky.png`.
fn beside(path: &Path, word: &str) -> PathBuf {
    path.with_extension(format!("{word}.png"))
}

fn write(path: &Path, picture: &RgbaImage) -> Result<(), GoldenError> {
    let write = || {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        picture.save_with_format(path, ImageFormat::Png)
    };
    write().map_err(|source| GoldenError::File { path: path.into(), source })
}
