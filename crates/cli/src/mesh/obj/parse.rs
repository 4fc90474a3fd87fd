//! The statements of an OBJ file.
//!
//! Exporters differ in many small ways, and an error should name its line. No crate allows for both.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};

/// One use of a vertex, by indices from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Face,
    Line,
    Points,
}

pub struct Element {
    pub shape: Shape,
    pub corners: Range<usize>,
    /// An index into [`Obj::materials`].
    pub material: Option<usize>,
    line: usize,
}

#[derive(Default)]
pub struct Obj {
    pub positions: Vec<[f64; 3]>,
    /// By position.
    pub colors: Vec<Option<[f32; 3]>>,
    pub uvs: Vec<[f32; 2]>,
    pub normals: Vec<[f32; 3]>,
    pub corners: Vec<Corner>,
    pub elements: Vec<Element>,
    /// The name in each `usemtl`.
    pub materials: Vec<String>,
    pub libraries: Vec<String>,
}

/// Each statement with the number of its first line, without comments, and with continued lines joined.
pub fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    fn without_comment(line: &str) -> &str {
        // A `#` inside a word belongs to the name of a file or a material.
        let starts_word = |at: usize| {
            line[..at].chars().next_back().is_none_or(|c| c.is_whitespace() || c.is_ascii_digit())
        };
        let end = line.match_indices('#').map(|(at, _)| at).find(|&at| starts_word(at));
        line[..end.unwrap_or(line.len())]
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0' | '\x1a'))
    }
    let mut lines = (1..).zip(text.lines().map(without_comment));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut statement = Cow::Borrowed(first);
        while statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().unwrap_or_default().1);
        }
        Some((number, statement))
    })
}

/// The first word of a statement, and the rest.
pub fn split_keyword(statement: &str) -> (&str, &str) {
    statement
        .split_once(char::is_whitespace)
        .map_or((statement, ""), |(keyword, rest)| (keyword, rest.trim()))
}

/// At least `least` numbers. Some exporters write a decimal comma, as their locale does.
pub fn numbers(text: &str, least: usize) -> Result<Vec<f64>> {
    let number = |word: &str| {
        word.parse()
            .or_else(|_| word.replacen(',', ".", 1).parse())
            .map_err(|_| anyhow!("`{word:.40}` is not a number"))
    };
    let numbers = text.split_whitespace().map(number).collect::<Result<Vec<f64>>>()?;
    ensure!(numbers.len() >= least, "expected {least} numbers, but found {}", numbers.len());
    Ok(numbers)
}

impl Obj {
    pub fn parse(name: &str, text: &str) -> Result<Obj> {
        let mut obj = Obj::default();
        for (line, statement) in statements(text) {
            obj.add(line, &statement).with_context(|| format!("{name}:{line}"))?;
        }
        // Only now, since an element may come before its vertices.
        for element in &obj.elements {
            obj.check(element).with_context(|| format!("{name}:{}", element.line))?;
        }
        Ok(obj)
    }

    /// Makes a file of nothing but vertices, as scanners write, a cloud of points.
    pub fn add_points_if_bare(&mut self) {
        if self.elements.is_empty() {
            let has_normals = self.normals.len() == self.positions.len();
            let corner = |position| Corner { position, uv: None, normal: has_normals.then_some(position) };
            self.corners = (0..self.positions.len() as u32).map(corner).collect();
            self.elements.push(Element {
                shape: Shape::Points,
                corners: 0..self.corners.len(),
                material: None,
                line: 0,
            });
        }
    }

    pub fn position(&self, corner: &Corner) -> [f64; 3] {
        self.positions[corner.position as usize]
    }

    pub fn points(&self, element: &Element) -> Vec<[f64; 3]> {
        self.corners[element.corners.clone()].iter().map(|corner| self.position(corner)).collect()
    }

    fn add(&mut self, line: usize, statement: &str) -> Result<()> {
        let (keyword, rest) = split_keyword(statement);
        let floats = |numbers: &[f64]| [0, 1, 2].map(|i| numbers.get(i).map_or(0.0, |&n| n as f32));
        match keyword.to_ascii_lowercase().as_str() {
            "v" => {
                let numbers = numbers(rest, 3)?;
                self.positions.push([numbers[0], numbers[1], numbers[2]]);
                self.colors.push((numbers.len() >= 6).then(|| floats(&numbers[3..])));
            }
            "vt" => {
                let [u, v, _] = floats(&numbers(rest, 1)?);
                self.uvs.push([u, v]);
            }
            // How Windows prints the NaN that is the normal of a degenerate face.
            "vn" if rest.contains(".#") || rest.contains("nan(") => self.normals.push([0.0; 3]),
            "vn" => self.normals.push(floats(&numbers(rest, 3)?)),
            "f" => self.add_element(Shape::Face, line, rest)?,
            "l" => self.add_element(Shape::Line, line, rest)?,
            "p" => self.add_element(Shape::Points, line, rest)?,
            "usemtl" => self.materials.push(rest.into()),
            "mtllib" => self.libraries.push(rest.into()),
            _ => {}
        }
        Ok(())
    }

    fn add_element(&mut self, shape: Shape, line: usize, corners: &str) -> Result<()> {
        let first = self.corners.len();
        for word in corners.split_whitespace() {
            let mut parts = word.split('/');
            let mut next =
                |defined| parts.next().filter(|part| !part.is_empty()).map(|part| index(part, defined));
            let position =
                next(self.positions.len()).with_context(|| format!("`{word:.40}` names no vertex"))??;
            let (uv, normal) = (next(self.uvs.len()).transpose()?, next(self.normals.len()).transpose()?);
            self.corners.push(Corner { position, uv, normal });
        }
        let material = self.materials.len().checked_sub(1);
        self.elements.push(Element { shape, corners: first..self.corners.len(), material, line });
        Ok(())
    }

    fn check(&self, element: &Element) -> Result<()> {
        for corner in &self.corners[element.corners.clone()] {
            let lists = [
                ("vertex", Some(corner.position), self.positions.len()),
                ("texture coordinate", corner.uv, self.uvs.len()),
                ("normal", corner.normal, self.normals.len()),
            ];
            for (what, index, count) in lists {
                if let Some(index) = index.filter(|&index| index as usize >= count) {
                    bail!("there is no {what} {}: the file has {count}", u64::from(index) + 1);
                }
            }
        }
        Ok(())
    }
}

/// Indices count from 1, or if negative back from the last of those defined so far.
fn index(text: &str, defined: usize) -> Result<u32> {
    let number: i64 = text.parse().map_err(|_| anyhow!("`{text:.40}` is not an index"))?;
    let index = if number < 0 { defined as i64 + number } else { number - 1 };
    u32::try_from(index)
        .map_err(|_| anyhow!("the index {number} is not among the {defined} so far, which count from 1"))
}
