//! A glance at a shader that may not compile yet, to see what it defines and what it expects.

use std::collections::HashSet;

/// The words and the single other characters of a text, without comments and white space. A line's end
/// counts as a character.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(|c: char| c != '\n' && (c.is_whitespace() || c == '\u{feff}'));
            if rest.starts_with("//") {
                rest = &rest[rest.find('\n')?..];
            } else if let Some(comment) = rest.strip_prefix("/*") {
                rest = comment.split_once("*/")?.1;
            } else if let Some(continued) = rest.strip_prefix("\\\n") {
                rest = continued;
            } else {
                let first = rest.chars().next()?;
                let length = if is_word(first) {
                    rest.find(|c| !is_word(c)).unwrap_or(rest.len())
                } else {
                    first.len_utf8()
                };
                let word;
                (word, rest) = rest.split_at(length);
                return Some(word);
            }
        }
    })
}

/// The names in a shader that has been preprocessed.
pub(super) struct Outline<'a> {
    text: &'a str,
    named: HashSet<&'a str>,
    /// The names of global variables and functions, and of the members of uniform blocks.
    declared: HashSet<&'a str>,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Outline<'a> {
        let mut outline = Outline { text, named: HashSet::new(), declared: HashSet::new() };
        let (mut depth, mut in_value, mut after_type, mut in_uniform) = (0usize, false, false, false);
        for word in words(text) {
            match word {
                "(" | "{" | "[" => depth += 1,
                ")" | "}" | "]" => depth = depth.saturating_sub(1),
                "=" if depth == 0 => in_value = true,
                "," if depth == 0 => (in_value, after_type) = (false, true),
                ";" if depth == 0 => (in_value, after_type, in_uniform) = (false, false, false),
                _ => {
                    outline.named.insert(word);
                    in_uniform |= word == "uniform";
                    if (depth == 0 || in_uniform) && !in_value && std::mem::replace(&mut after_type, true) {
                        outline.declared.insert(word);
                    }
                }
            }
        }
        outline
    }

    pub fn names(&self, name: &str) -> bool {
        self.named.contains(name)
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// Whether it uses a name that it does not declare.
    pub fn lacks(&self, name: &str) -> bool {
        self.names(name) && !self.declares(name)
    }

    /// Declares a `void` function with so many parameters exactly as the shader does, down to the default
    /// precision at that place.
    pub fn prototype(&self, name: &str, parameters: usize) -> Option<String> {
        let start = format!("void {name} ( ");
        let mut headers = self.text.match_indices(&start).filter_map(|(at, _)| {
            let end = self.text[at + start.len()..].find(['(', ')'])?;
            Some((at, &self.text[at..=at + start.len() + end]))
        });
        let (at, header) =
            headers.find(|(_, it)| it.ends_with(')') && it.split(',').count() == parameters)?;
        let (before, mut depth, mut precision) = (words(&self.text[..at]).collect::<Vec<_>>(), 0, "highp");
        for (index, &word) in before.iter().enumerate() {
            depth += i32::from(word == "{") - i32::from(word == "}");
            if let (0, ["precision", qualifier, "float", ..]) = (depth, &before[index..]) {
                precision = qualifier;
            }
        }
        Some(match precision {
            "highp" => format!("{header};"),
            _ => format!("precision {precision} float; {header}; precision highp float;"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_global_names_are_declared() {
        let outline = Outline::of(
            "uniform float C, D; float E = F * G; /* void main() */ void mainImage(float H) { float I; }",
        );
        let names = ["C", "D", "E", "F", "G", "H", "I", "main", "mainImage"];
        let declared: Vec<_> = names.into_iter().filter(|name| outline.declares(name)).collect();
        assert_eq!(declared, ["C", "D", "E", "mainImage"]);
        assert!(outline.lacks("F") && !outline.names("main"));
    }
}
