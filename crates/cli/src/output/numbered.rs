//! The names of a film's pictures.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// A path with a place for a number.
pub struct Pattern {
    before: OsString,
    digits: usize,
    after: OsString,
}

impl Pattern {
    /// The number replaces `%04d` or `####` in the file's name, or else goes before the suffix.
    pub fn new(path: &Path) -> Pattern {
        if path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Pattern { before: path.join("").into(), digits: 4, after: ".png".into() };
        }
        if let Some((before, digits, after)) = path.file_name().and_then(|name| split(name.to_str()?)) {
            return Pattern { before: path.with_file_name(before).into(), digits, after: after.into() };
        }
        let (mut before, mut after) = (path.with_extension("").into_os_string(), OsString::from("."));
        before.push("_");
        after.push(path.extension().unwrap_or("png".as_ref()));
        Pattern { before, digits: 4, after }
    }

    pub fn path(&self, frame: u32) -> PathBuf {
        let mut path = self.before.clone();
        path.push(format!("{frame:0digits$}", digits = self.digits));
        path.push(&self.after);
        path.into()
    }
}

fn split(name: &str) -> Option<(&str, usize, &str)> {
    let printf = name.match_indices('%').find_map(|(at, _)| {
        let (width, after) = name[at + 1..].split_once('d')?;
        let digits: u8 = if width.is_empty() { 1 } else { width.parse().ok()? };
        Some((&name[..at], digits.into(), after))
    });
    printf.or_else(|| {
        let (before, rest) = name.split_at(name.find('#')?);
        let after = rest.trim_start_matches('#');
        Some((before, (rest.len() - after.len()).min(255), after))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_number_takes_its_place() {
        let cases = [
            ("out/%05d.png", "out/00012.png"),
            ("%d.png", "12.png"),
            ("100%/take#2/f###.png", "100%/take#2/f012.png"),
            ("out/film.PNG", "out/film_0012.PNG"),
            ("out/", "out/0012.png"),
        ];
        for (pattern, expected) in cases {
            assert_eq!(Pattern::new(pattern.as_ref()).path(12), Path::new(expected));
        }
    }
}
