//! The statements of an OBJ file.
//!
//! Exporters differ in many small ways, and an error should name its line. No crate allows for both.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::mesh::Ignored;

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
    pub smoothing: Smoothing,
    line: usize,
}

/// How the normals of a face are made, where it has none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Smoothing {
    /// No `s` statement has come yet: smooth but for creases.
    #[default]
    Unstated,
    Off,
    /// Smooth with the faces of the same group.
    Group(u32),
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
    smoothing: Smoothing,
}

/// Each statement with the number of its first line, and with continued lines joined. The comment on its
/// last line is still there, since exporters write names such as `Material #1`.
pub fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0' | '\x1a');
    let mut lines = (1..).zip(text.lines().map(move |line| line.trim_matches(is_blank)));
    std::iter::from_fn(move || {
        let (number, mut line) = lines.find(|(_, line)| !without_comment(line).is_empty())?;
        let mut joined = String::new();
        while let Some(part) = without_comment(line).strip_suffix('\\') {
            joined.extend([part, " "]);
            line = lines.next().unwrap_or_default().1;
        }
        Some((number, if joined.is_empty() { line.into() } else { (joined + line).into() }))
    })
}

/// A `#` starts a comment, unless it is inside a word.
pub fn without_comment(text: &str) -> &str {
    let starts_word =
        |at: usize| text[..at].chars().next_back().is_none_or(|c| c.is_whitespace() || c.is_ascii_digit());
    let end = text.match_indices('#').map(|(at, _)| at).find(|&at| starts_word(at));
    text[..end.unwrap_or(text.len())].trim_end()
}

/// What a name may be, the longest first: the whole text, or the text before any of its `#`s.
pub fn readings(text: &str) -> impl Iterator<Item = &str> {
    /// A line may hold any number of `#`s, and no name has more than a few.
    const MAX_CUTS: usize = 8;
    let cuts: Vec<_> = text.match_indices('#').take(MAX_CUTS).map(|(at, _)| text[..at].trim_end()).collect();
    std::iter::once(text).chain(cuts.into_iter().rev())
}

/// The first word of a statement, and the rest.
pub fn split_keyword(statement: &str) -> (&str, &str) {
    statement
        .split_once(char::is_whitespace)
        .map_or((statement, ""), |(keyword, rest)| (keyword, rest.trim()))
}

/// At least `min_count` numbers. Some exporters write a decimal comma, as their locale does.
pub fn numbers(text: &str, min_count: usize) -> Result<Vec<f64>> {
    let number = |word: &str| {
        word.parse()
            .or_else(|_| word.replacen(',', ".", 1).parse())
            .map_err(|_| anyhow!("`{word:.40}` is not a number"))
    };
    let numbers = text.split_whitespace().map(number).collect::<Result<Vec<f64>>>()?;
    ensure!(numbers.len() >= min_count, "expected {min_count} numbers, but found {}", numbers.len());
    Ok(numbers)
}

impl Obj {
    pub fn parse(name: &str, text: &str, ignored: &mut Ignored) -> Result<Obj> {
        let mut obj = Obj::default();
        for (line, statement) in statements(text) {
            obj.add(line, &statement, ignored).with_context(|| format!("{name}:{line}"))?;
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
                smoothing: Smoothing::Unstated,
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

    fn add(&mut self, line: usize, statement: &str, ignored: &mut Ignored) -> Result<()> {
        let (keyword, name) = split_keyword(statement);
        let rest = without_comment(name);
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
            "usemtl" => self.materials.push(name.into()),
            "mtllib" => self.libraries.push(name.into()),
            "s" => {
                self.smoothing = match (rest, rest.parse()) {
                    ("off" | "", _) | (_, Ok(0)) => Smoothing::Off,
                    (_, group) => Smoothing::Group(group.unwrap_or(1)),
                }
            }
            // Objects and groups only give names.
            "o" | "g" => {}
            _ => ignored.add(&format!("`{keyword:.20}`")),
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
        let (corners, smoothing) = (first..self.corners.len(), self.smoothing);
        self.elements.push(Element { shape, corners, material, smoothing, line });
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
