//! The parts of Khronos's XML registry that the dispatch is made from.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};

pub struct Registry<'a> {
    root: Node<'a, 'a>,
    /// Those that fit in 32 bits.
    pub enumerants: BTreeMap<&'a str, u32>,
    /// Enumerants that are bits of a mask, whose small values collide with those of primitive modes.
    pub mask_bits: BTreeSet<&'a str>,
    commands: BTreeMap<&'a str, Node<'a, 'a>>,
}

/// A parameter, or the result, of a command.
pub struct Parameter<'a> {
    pub name: &'a str,
    /// The C type without qualifiers and stars.
    pub base: &'a str,
    /// How many stars there are.
    pub depth: usize,
    pub is_const: bool,
    /// The registry's expression for the number of elements that a pointer points to.
    pub length: Option<&'a str>,
}

pub struct Signature<'a> {
    pub parameters: Vec<Parameter<'a>>,
    pub result: Parameter<'a>,
}

pub fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn text_of<'a>(node: Node<'a, 'a>, tag: &'static str) -> Option<&'a str> {
    children(node, tag).next()?.text()
}

fn number(text: &str) -> Option<u32> {
    text.strip_prefix("0x").map_or_else(|| text.parse(), |hex| u32::from_str_radix(hex, 16)).ok()
}

impl<'a> Registry<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        let root = document.root_element();
        let (mut enumerants, mut mask_bits) = (BTreeMap::new(), BTreeSet::new());
        for block in children(root, "enums") {
            // One name has a value for each API, of which we keep that of OpenGL ES.
            for node in children(block, "enum").filter(|node| node.attribute("api") != Some("gl")) {
                let value = node.attribute("value").and_then(number);
                let Some((name, value)) = node.attribute("name").zip(value) else { continue };
                enumerants.insert(name, value);
                if block.attribute("type") == Some("bitmask") {
                    mask_bits.insert(name);
                }
            }
        }
        let commands = children(root, "commands")
            .flat_map(|block| children(block, "command"))
            .filter_map(|node| Some((text_of(children(node, "proto").next()?, "name")?, node)))
            .collect();
        Self { root, enumerants, mask_bits, commands }
    }

    pub fn command_names(&self) -> impl Iterator<Item = &'a str> {
        self.commands.keys().copied()
    }

    /// The versions of `api` up to `version`, oldest first.
    pub fn features(&self, api: &str, version: (u8, u8)) -> impl Iterator<Item = Node<'a, 'a>> {
        let newest = format!("{}.{}", version.0, version.1);
        children(self.root, "feature").filter(move |feature| {
            feature.attribute("api") == Some(api) && feature.attribute("number") <= Some(&newest)
        })
    }

    /// `None` for the few extensions that add no name, and so are not in the registry.
    pub fn extension(&self, name: &str) -> Option<Node<'a, 'a>> {
        children(self.root, "extensions")
            .flat_map(|block| children(block, "extension"))
            .find(|extension| extension.attribute("name") == Some(name))
    }

    /// The command that `name` is another name of, or `name` itself.
    pub fn canonical<'n>(&self, name: &'n str) -> &'n str
    where
        'a: 'n,
    {
        let alias = self.commands.get(name).and_then(|&node| children(node, "alias").next());
        alias.and_then(|alias| alias.attribute("name")).map_or(name, |target| self.canonical(target))
    }

    /// The core command that `name` became, where the registry calls them no aliases because the rules for
    /// their objects' names differ; otherwise `name` itself.
    pub fn promoted<'n>(&self, name: &'n str) -> &'n str {
        let types =
            |name| Some(Vec::from_iter(self.signature(name)?.parameters.iter().map(Parameter::rust_type)));
        let core = ["OES", "EXT", "ARB"].into_iter().find_map(|suffix| name.strip_suffix(suffix));
        core.filter(|&core| types(core) == types(name)).unwrap_or(name)
    }

    pub fn signature(&self, name: &str) -> Option<Signature<'a>> {
        let &node = self.commands.get(name)?;
        let result = Parameter::new(children(node, "proto").next()?);
        Some(Signature { parameters: children(node, "param").map(Parameter::new).collect(), result })
    }
}

impl<'a> Parameter<'a> {
    fn new(node: Node<'a, 'a>) -> Self {
        let syntax: String = node.children().filter(Node::is_text).filter_map(|text| text.text()).collect();
        Self {
            name: text_of(node, "name").unwrap_or_default(),
            base: text_of(node, "ptype").unwrap_or("void"),
            depth: syntax.matches('*').count(),
            is_const: syntax.contains("const"),
            length: node.attribute("len"),
        }
    }

    /// The Rust type of the value, or of what it points to.
    pub fn element(&self) -> &'static str {
        match self.base {
            // `glTexImage*` alone declares its format as a signed integer.
            "GLint" if self.name == "internalformat" => "u32",
            "GLubyte" if self.name.starts_with("glGetString") => "c_char",
            "void" | "GLvoid" if self.depth == 0 => "()",
            "void" | "GLvoid" => "c_void",
            "GLboolean" | "GLubyte" => "u8",
            "GLbyte" => "i8",
            "GLchar" | "GLcharARB" => "c_char",
            "GLshort" => "i16",
            "GLushort" | "GLhalfNV" => "u16",
            "GLint" | "GLsizei" => "i32",
            "GLenum" | "GLbitfield" | "GLuint" | "GLhandleARB" => "u32",
            "GLint64" | "GLint64EXT" => "i64",
            "GLuint64" | "GLuint64EXT" => "u64",
            "GLfloat" | "GLclampf" => "f32",
            "GLdouble" | "GLclampd" => "f64",
            "GLfixed" | "GLclampx" => "Fixed",
            "GLintptr" | "GLintptrARB" | "GLsizeiptr" | "GLsizeiptrARB" => "isize",
            "GLsync" | "GLeglImageOES" => "usize",
            "GLDEBUGPROC" | "GLDEBUGPROCARB" | "GLDEBUGPROCKHR" => "Option<DebugFunction>",
            other => panic!("{other} has no Rust type yet"),
        }
    }

    pub fn rust_type(&self) -> String {
        (if self.is_const { "*const " } else { "*mut " }).repeat(self.depth) + self.element()
    }
}
