//! The options that an MTL file writes before a picture's name, as in `-s 2 2 1 -clamp on old wood.png`.

use quadrille::{Sampler, Wrap};

use super::parse::{numbers, split_keyword};
use crate::matrix::Matrix;
use crate::mesh::Ignored;

pub struct TextureMap<'a> {
    pub file: &'a str,
    pub sampler: Sampler,
    pub transform: Matrix,
}

impl<'a> TextureMap<'a> {
    pub fn parse(mut text: &'a str, ignored: &mut Ignored) -> TextureMap<'a> {
        let (mut scale, mut offset, mut sampler) = ([1.0; 3], [0.0; 3], Sampler::new());
        while let (option, rest) = split_keyword(text)
            && option.starts_with('-')
            && !rest.is_empty()
        {
            let values;
            (values, text) = split_values(option, rest);
            let given = numbers(values, 1).unwrap_or_default();
            let fill = |vector: &mut [f64; 3]| vector.iter_mut().zip(&given).for_each(|(to, &n)| *to = n);
            match (option, values) {
                ("-s", _) => fill(&mut scale),
                ("-o", _) => fill(&mut offset),
                ("-clamp", "on") => sampler = sampler.wrap(Wrap::ClampToEdge),
                // These are the defaults, and a colour map has no bumps to multiply.
                ("-clamp" | "-cc", "off") | ("-blendu" | "-blendv", "on") | ("-bm", _) => {}
                ("-mm", _) if given == [0.0, 1.0] => {}
                _ => ignored.add(&format!("`{option:.20}` in `map_Kd`")),
            }
        }
        TextureMap { file: text, sampler, transform: Matrix::translation(offset) * Matrix::scale(scale) }
    }
}

/// An option's values, and what follows them. The last word always belongs to the file's name.
fn split_values<'a>(option: &str, text: &'a str) -> (&'a str, &'a str) {
    let max_values = match option {
        "-s" | "-o" | "-t" => 3,
        "-mm" => 2,
        _ => 1,
    };
    let takes_word = matches!(option, "-imfchan" | "-type" | "-colorspace");
    let mut rest = text;
    for _ in 0..max_values {
        let (word, after) = split_keyword(rest);
        if after.is_empty() || !(takes_word || matches!(word, "on" | "off") || numbers(word, 1).is_ok()) {
            break;
        }
        rest = after;
    }
    (text[..text.len() - rest.len()].trim_end(), rest)
}
