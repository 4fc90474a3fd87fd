//! Finds the names and the attributes of the rows in each `entry_points!` table.

use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::Result;

/// How a command relates to `glBegin` and to display lists. See `dispatch/entry/mod.rs`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Class {
    #[default]
    Ordinary,
    Unlisted,
    Draw,
    Vertex,
}

#[derive(Clone, Default)]
pub struct Row {
    pub module: String,
    pub name: String,
    pub class: Class,
    /// An expression for the result of a call that fails, unless that is zero.
    pub failure: Option<String>,
}

fn apply_attribute(row: &mut Row, attribute: TokenStream) {
    match &attribute.into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(word)] if word == "unlisted" => row.class = Class::Unlisted,
        [TokenTree::Ident(word)] if word == "draw" => row.class = Class::Draw,
        [TokenTree::Ident(word)] if word == "vertex" => row.class = Class::Vertex,
        [TokenTree::Ident(word), TokenTree::Group(value)] if word == "fails_with" => {
            row.failure = Some(value.stream().to_string());
        }
        other => panic!("{}: {other:?} is not an attribute of a row", row.module),
    }
}

/// A row is attributes, names, arguments in parentheses and a body, and ends at a semicolon.
fn parse_table(module: &str, table: TokenStream, rows: &mut Vec<Row>) {
    let tokens: Vec<_> = table.into_iter().collect();
    let is_end = |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ';');
    for tokens in tokens.split(is_end).skip(1) {
        let mut row = Row { module: module.to_owned(), ..Row::default() };
        for token in tokens {
            match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                    apply_attribute(&mut row, group.stream());
                }
                TokenTree::Group(_) => break,
                TokenTree::Ident(name) => rows.push(Row { name: name.to_string(), ..row.clone() }),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }
}

/// The rows of every file in `folder`, by name.
pub fn read(folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for file in fs::read_dir(folder)? {
        let path = file?.path();
        let Some(module) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".rs")) else {
            continue;
        };
        let tokens = fs::read_to_string(&path)?.parse::<TokenStream>();
        let tokens: Vec<_> =
            tokens.map_err(|error| format!("{}: {error}", path.display()))?.into_iter().collect();
        for window in tokens.windows(3) {
            if let [TokenTree::Ident(name), TokenTree::Punct(_), TokenTree::Group(table)] = window
                && name == "entry_points"
            {
                parse_table(module, table.stream(), &mut rows);
            }
        }
    }
    rows.sort_by(|a, b| a.name.cmp(&b.name));
    match rows.windows(2).find(|pair| pair[0].name == pair[1].name) {
        Some([a, b]) => Err(format!("{} has a row in {} and in {}", a.name, a.module, b.module).into()),
        _ => Ok(rows),
    }
}
