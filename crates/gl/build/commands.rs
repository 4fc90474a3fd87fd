//! The code around each row: its types, its descriptor, its C function and its exported names.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::Result;
use crate::apis::Api;
use crate::registry::{Parameter, Registry, Signature};
use crate::rows::{Class, Row};

/// A row, with what the registry knows of it.
pub struct Entry<'a> {
    row: Row,
    signature: Signature<'a>,
    /// The other names under which some API offers it.
    aliases: BTreeSet<&'a str>,
    /// A bit for each API that lacks it.
    lacking: u8,
}

pub fn entries<'a>(registry: &Registry<'a>, apis: &[Api<'a>], rows: Vec<Row>) -> Result<Vec<Entry<'a>>> {
    let mut entries = Vec::new();
    for row in rows {
        let signature =
            registry.signature(&row.name).ok_or(format!("{} is not in the registry", row.name))?;
        entries.push(Entry { row, signature, aliases: BTreeSet::new(), lacking: (1 << apis.len()) - 1 });
    }
    // A name goes to its own row if it has one, and otherwise to that of a command that it is an alias of.
    let names = || entries.iter().map(|entry| entry.row.name.clone()).zip(0..);
    let mut index_of: BTreeMap<String, usize> =
        names().map(|(name, index)| (registry.canonical(&name).to_owned(), index)).collect();
    index_of.extend(names());
    for (bit, api) in apis.iter().enumerate() {
        for &name in &api.names {
            let index =
                [name, registry.canonical(name), registry.promoted(name)].map(|name| index_of.get(name));
            let index = index.into_iter().flatten().next();
            let Some(entry) = index.map(|&index| &mut entries[index]) else { continue };
            entry.lacking &= !(1 << bit);
            if name != entry.row.name {
                entry.aliases.insert(name);
            }
        }
    }
    match entries.iter().find(|entry| entry.lacking.count_ones() as usize == apis.len()) {
        Some(entry) => Err(format!("{} is in no version or extension on offer", entry.row.name).into()),
        None => Ok(entries),
    }
}

impl Entry<'_> {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        [self.row.name.as_str()].into_iter().chain(self.aliases.iter().copied())
    }

    /// The parameters, each through `show`, with commas between them.
    fn list(&self, show: impl Fn(usize, &Parameter<'_>) -> String) -> String {
        let parameters = self.signature.parameters.iter().enumerate();
        parameters.map(|(index, parameter)| show(index, parameter)).collect::<Vec<_>>().join(", ")
    }

    fn declaration(&self) -> String {
        let parameters = self.list(|index, parameter| format!("a{index}: {}", parameter.rust_type()));
        match self.signature.result.rust_type().as_str() {
            "()" => format!("({parameters})"),
            result => format!("({parameters}) -> {result}"),
        }
    }

    /// Display lists hold no command that answers the caller, or that makes or deletes names.
    fn is_listed(&self) -> bool {
        let Signature { parameters, result } = &self.signature;
        self.row.class == Class::Ordinary
            && result.rust_type() == "()"
            && parameters.iter().all(|parameter| parameter.depth == 0 || parameter.is_const)
            && !self.row.name.starts_with("glDelete")
    }

    /// Whether it only gives an attribute floats or bytes, and so rounds nothing.
    fn only_copies(&self) -> bool {
        const ATTRIBUTES: [&str; 5] = ["glVertex", "glNormal", "glColor", "glTexCoord", "glMultiTexCoord"];
        self.row.class == Class::Vertex
            && ATTRIBUTES.iter().any(|prefix| self.row.name.starts_with(prefix))
            && self.signature.parameters.last().is_some_and(|last| matches!(last.base, "GLfloat" | "GLubyte"))
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.signature.parameters.iter().position(|parameter| parameter.name == name)
    }

    /// A `Length` for the registry's expression.
    fn length(&self, expression: &str) -> Option<String> {
        if let Ok(count) = expression.parse::<usize>() {
            return Some(format!("Constant({count})"));
        }
        let Some(inputs) = expression.strip_prefix("COMPSIZE(").and_then(|rest| rest.strip_suffix(')'))
        else {
            let (count, times) = expression.split_once('*').unwrap_or((expression, "1"));
            return Some(format!("Counted {{ count: {}, times: {times} }}", self.position(count)?));
        };
        let names: Vec<_> = inputs.split_terminator(',').collect();
        let at = names.iter().map(|name| self.position(name)).collect::<Option<Vec<_>>>()?;
        Some(match names[..] {
            [] => "Stipple".to_owned(),
            ["pname" | "buffer"] => format!("Parameter {{ name: {} }}", at[0]),
            // An array of viewports, scissors or depth ranges.
            ["count"] => {
                let times = if self.row.name.starts_with("glDepthRange") { 2 } else { 4 };
                format!("Counted {{ count: {}, times: {times} }}", at[0])
            }
            ["width", "height"] => format!("Bitmap {{ size: {at:?} }}"),
            ["format", "type", ..] => {
                format!("Image {{ format: {}, kind: {}, size: &{:?} }}", at[0], at[1], &at[2..])
            }
            ["target", "stride" | "ustride", ..] => {
                format!("Map {{ target: {}, axes: &{:?} }}", at[0], &at[1..])
            }
            _ => return None,
        })
    }

    /// The arrays that a display list copies.
    fn arrays(&self) -> Result<String> {
        let mut text = String::new();
        let parameters = self.signature.parameters.iter().enumerate();
        for (index, parameter) in parameters.filter(|(_, parameter)| parameter.depth > 0) {
            let length =
                parameter.length.filter(|_| parameter.depth == 1).and_then(|length| self.length(length));
            let length = length.ok_or_else(|| {
                format!(
                    "a list cannot copy {}'s `{}`: is the row #[unlisted]?",
                    self.row.name, parameter.name
                )
            })?;
            let is_pixels = matches!(parameter.name, "pixels" | "bitmap" | "mask")
                || matches!(parameter.length, Some("imageSize" | "mapsize"));
            let element = parameter.element();
            _ = write!(text, "Array {{ argument: {index}, element_bytes: size_of::<{element}>(), ");
            _ = write!(text, "length: Length::{length}, is_pixels: {is_pixels} }}, ");
        }
        Ok(text)
    }

    fn descriptor(&self) -> Result<String> {
        let Row { module, name, class, failure } = &self.row;
        let mut gate = format!("Gate::from_bits_retain({})", self.lacking);
        if *class != Class::Vertex {
            gate += ".union(Gate::INSIDE_PRIMITIVE).union(Gate::PENDING_VERTICES)";
        }
        let mut arrays = String::new();
        if self.is_listed() {
            gate += ".union(Gate::COMPILING)";
            arrays = self.arrays()?;
        }
        // A texture unit is an offset from `GL_TEXTURE0`, and runs into the values of other enumerants.
        // A view has its own error for any target or format that does not suit it.
        let is_enum = |parameter: &Parameter<'_>| {
            parameter.base == "GLenum"
                && parameter.depth == 0
                && parameter.name != "texture"
                && name != "glTextureView"
        };
        let enums: Vec<_> = (self.signature.parameters.iter().enumerate())
            .filter_map(|(index, parameter)| is_enum(parameter).then_some(index))
            .collect();
        let failure = failure.as_ref().map_or("0".to_owned(), |value| format!("({value}) as i64 as Word"));
        let only_copies = self.only_copies();
        let words = self.list(|index, _| format!("Argument::from_word(_words[{index}])"));
        Ok(format!(
            "Command {{ name: {name:?}, stopped_by: {gate}, enums: &{enums:?}, arrays: &[{arrays}], \
             only_copies: {only_copies}, failure: {failure}, run: |gl, _words| \
             unsafe {{ entry::{module}::{name}(gl, ({words})) }}.map(Argument::to_word) }}"
        ))
    }
}

pub fn signatures(entries: &[Entry<'_>]) -> String {
    let mut text = String::new();
    for entry in entries {
        let arguments = entry.list(|_, parameter| parameter.rust_type());
        let (name, result) = (&entry.row.name, entry.signature.result.rust_type());
        _ = writeln!(text, "pub mod {name} {{ #[allow(unused_imports)] use crate::dispatch::types::*;");
        _ = writeln!(text, "pub type Arguments = ({arguments}); pub type Output = {result}; }}");
    }
    text
}

pub fn functions(registry: &Registry<'_>, entries: &[Entry<'_>]) -> Result<String> {
    let (mut text, mut exports, mut names) = (String::new(), String::new(), BTreeMap::new());
    for entry in entries {
        let (name, declaration) = (&entry.row.name, entry.declaration());
        let words = entry.list(|index, _| format!("a{index}.to_word()"));
        _ = writeln!(text, "pub unsafe extern \"system\" fn {name}{declaration} {{");
        _ = writeln!(text, "static COMMAND: Command = {};", entry.descriptor()?);
        _ = writeln!(text, "Argument::from_word(unsafe {{ COMMAND.call(&[{words}]) }}) }}");

        let arguments = entry.list(|index, _| format!("a{index}"));
        for alias in entry.names() {
            names.insert(alias, name);
            _ = writeln!(exports, "#[unsafe(no_mangle)] unsafe extern \"system\" fn {alias}{declaration} {{");
            _ = writeln!(exports, "unsafe {{ $crate::entry::{name}({arguments}) }} }}");
        }
    }
    // A program that is linked against a newer version or another extension must load, so that it can ask
    // what it has.
    for name in registry.command_names().filter(|name| !names.contains_key(name)) {
        _ = writeln!(exports, "#[unsafe(no_mangle)] extern \"system\" fn {name}() -> usize {{");
        _ = writeln!(exports, "$crate::refuse_command({name:?}) }}");
    }
    _ = writeln!(text, "pub(super) static BY_NAME: [(&str, Address); {}] = [", names.len());
    names
        .iter()
        .for_each(|(alias, name)| _ = writeln!(text, "({alias:?}, Address({name} as *const c_void)),"));
    text += "];\n/// Gives every entry point a C symbol, under each of its names, in the crate that calls this.\n";
    text += "#[macro_export]\nmacro_rules! export_entry_points { () => { mod gl_symbols {\n";
    _ = writeln!(text, "use $crate::entry::types::*;\n{exports}}} }} }}");
    Ok(text)
}
