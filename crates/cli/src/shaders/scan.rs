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

#[derive(Default)]
pub struct Outline<'a> {
    /// Every word.
    pub named: HashSet<&'a str>,
    /// The names of macros, of global variables and functions, and of the members of uniform blocks.
    pub declared: HashSet<&'a str>,
    /// The `#version` and `#extension` directives, as parts of the text.
    pub header: Vec<&'a str>,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Outline<'a> {
        let mut outline = Outline::default();
        let (mut depth, mut in_value, mut after_type, mut in_uniform) = (0usize, false, false, false);
        let mut words = words(text);
        while let Some(word) = words.next() {
            match word {
                "#" => {
                    outline.directive(text, word, words.by_ref().take_while(|&word| word != "\n").collect())
                }
                "(" | "{" | "[" => depth += 1,
                ")" | "}" | "]" => depth = depth.saturating_sub(1),
                "=" if depth == 0 => in_value = true,
                "," if depth == 0 => (in_value, after_type) = (false, true),
                ";" if depth == 0 => (in_value, after_type, in_uniform) = (false, false, false),
                "\n" => {}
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

    fn directive(&mut self, text: &'a str, hash: &'a str, words: Vec<&'a str>) {
        match words[..] {
            ["define", name, ..] => _ = self.declared.insert(name),
            ["version" | "extension", .., last] => {
                self.header.push(&text[offset_in(text, hash)..offset_in(text, last) + last.len()]);
            }
            _ => {}
        }
        self.named.extend(words);
    }
}

/// Where a part of `text` starts.
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_global_names_are_declared() {
        let outline = Outline::of(
            "# version 300 es // main\n#define A (B\nuniform float C, D; float E = F * G;
             /* void main() */ void mainImage(float H) { float I; }",
        );
        let declared = |name: &&str| outline.declared.contains(name);
        let names = ["A", "B", "C", "D", "E", "F", "G", "H", "I", "main", "mainImage"];
        assert_eq!(names.into_iter().filter(declared).collect::<Vec<_>>(), ["A", "C", "D", "E", "mainImage"]);
        assert!(outline.named.contains("B") && !outline.named.contains("main"));
        assert_eq!(outline.header, ["# version 300 es"]);
    }
}
