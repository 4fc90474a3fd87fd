//! The text of a shader, with its macros and the files that it may include.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use quadrille_glsl::{self as glsl, Stage};

use crate::authoring::words;

/// The text of a shader, and what messages call it. A `&str` or a `String` converts to one.
///
/// ```
/// use quadrille::{Renderer, Shader, Source};
///
/// let source = Source::from_bytes(b"void main() {\r\n  gl_FragColor = tint;\r\n}").named("sky.frag");
/// let error = Shader::fragment(&Renderer::new()?, source).unwrap_err();
/// assert!(error.to_string().contains("sky.frag:2:18"));
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Source<'a> {
    text: Cow<'a, str>,
    preamble: String,
    /// Whole `#define` lines.
    defines: String,
    pub(super) name: Option<Arc<str>>,
    resolver: Option<Resolver>,
}

/// Wrapped, so that a source stays unwind safe.
#[derive(Clone)]
struct Resolver(Arc<AssertUnwindSafe<glsl::Resolver>>);

impl fmt::Debug for Resolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Resolver")
    }
}

/// What an `#include` asks for: see [`Source::includes`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Include<'a> {
    /// What stands between the quotes, or between `<` and `>`.
    pub name: &'a str,
    /// The name of the included source that holds the directive, or `None` for the shader itself.
    pub from: Option<&'a str>,
}

impl<'a> Source<'a> {
    fn new(text: Cow<'a, str>) -> Self {
        Source { text, preamble: String::new(), defines: String::new(), name: None, resolver: None }
    }

    /// The contents of a file, in UTF-8, UTF-16 or a legacy encoding, with or without a byte-order mark.
    pub fn from_bytes(bytes: &[u8]) -> Source<'static> {
        glsl::decode_source(bytes).into()
    }

    /// Gives it a name for messages, such as that of its file.
    pub fn named(self, name: impl AsRef<str>) -> Self {
        Self { name: Some(name.as_ref().into()), ..self }
    }

    /// Puts lines such as `#version` and `#define` before the text. Messages do not count them.
    pub fn preamble(self, lines: impl Into<String>) -> Self {
        let mut preamble = lines.into();
        if !preamble.is_empty() && !preamble.ends_with('\n') {
            preamble.push('\n');
        }
        Self { preamble, ..self }
    }

    /// Defines a macro, as a compiler's `-D` does. The text may still start with a `#version`.
    pub fn define(mut self, name: &str, value: impl fmt::Display) -> Self {
        let _ = writeln!(self.defines, "{}", format!("#define {name} {value}").replace(['\n', '\r'], " "));
        self
    }

    /// Lets the shader use `#include`, which is otherwise an error: Quadrille itself reads no file.
    ///
    /// The resolver gives the source that a directive asks for. Only its text and its [name](Source::named)
    /// count. Messages use that name, and sources of one name are one file to `#pragma once`.
    ///
    /// ```
    /// use quadrille::{Renderer, Shader, Source};
    ///
    /// let source = Source::from("#include \"sky.glsl\"\nvoid main() { gl_FragColor = SKY * GAIN; }")
    ///     .define("GAIN", 0.5)
    ///     .includes(|include| match include.name {
    ///         "sky.glsl" => Ok(Source::from("#define SKY vec4(0.4, 0.6, 1.0, 1.0)")),
    ///         _ => Err(std::io::ErrorKind::NotFound.into()),
    ///     });
    /// Shader::fragment(&Renderer::new()?, source)?;
    /// # Ok::<(), quadrille::Error>(())
    /// ```
    pub fn includes(
        self,
        resolver: impl Fn(Include<'_>) -> std::io::Result<Source<'static>> + Send + Sync + 'static,
    ) -> Self {
        let resolver: glsl::Resolver = Arc::new(move |name, from| {
            let found = resolver(Include { name, from }).map_err(|error| error.to_string())?;
            Ok((found.name.unwrap_or_else(|| name.into()), found.text.into_owned()))
        });
        Self { resolver: Some(Resolver(Arc::new(AssertUnwindSafe(resolver)))), ..self }
    }

    pub(crate) fn compile(
        &self,
        stage: Stage,
        options: &glsl::Options,
    ) -> Result<glsl::Shader, glsl::Diagnostics> {
        if self.defines.is_empty() {
            let input = glsl::Input { preamble: &self.preamble, text: &self.text, resolver: self.resolver() };
            return input.compile(stage, options);
        }
        self.assembly().with_input("", "", |input| input.compile(stage, options))
    }

    pub(crate) fn assembly(&self) -> Assembly<'_> {
        let (first, preamble) = take_version(&self.preamble);
        let (version, text) =
            if first.is_some() { (first, (*self.text).into()) } else { take_version(&self.text) };
        Assembly { version, defines: self.defines.clone(), preamble, text, resolver: self.resolver() }
    }

    fn resolver(&self) -> Option<&glsl::Resolver> {
        self.resolver.as_ref().map(|resolver| &resolver.0.0)
    }
}

/// A source with its `#version` taken out, so that more lines can go before the rest.
#[derive(Clone)]
pub(crate) struct Assembly<'a> {
    pub version: Option<&'a str>,
    pub defines: String,
    preamble: Cow<'a, str>,
    pub text: Cow<'a, str>,
    resolver: Option<&'a glsl::Resolver>,
}

impl Assembly<'_> {
    /// Calls `action` on the whole text, with whole lines before the source's own and more text after it.
    pub fn with_input<T>(&self, before: &str, after: &str, action: impl FnOnce(glsl::Input<'_>) -> T) -> T {
        let preamble =
            [self.version.unwrap_or_default(), "\n", &self.defines, before, &self.preamble].concat();
        action(glsl::Input {
            preamble: &preamble,
            text: &[&self.text, after].concat(),
            resolver: self.resolver,
        })
    }
}

/// The first `#version` that is outside any conditional, and the text with spaces in its place.
fn take_version(text: &str) -> (Option<&str>, Cow<'_, str>) {
    let offset = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
    let (mut words, mut depth) = (words(text), 0usize);
    while let Some(hash) = words.find(|&word| word == "#") {
        match words.by_ref().take_while(|&word| word != "\n").collect::<Vec<_>>()[..] {
            ["if" | "ifdef" | "ifndef", ..] => depth += 1,
            ["endif", ..] => depth = depth.saturating_sub(1),
            ["version", .., last] if depth == 0 => {
                let (start, end) = (offset(hash), offset(last) + last.len());
                let blank = text[start..end].replace(|c| c != '\n', " ");
                return (Some(&text[start..end]), [&text[..start], &blank, &text[end..]].concat().into());
            }
            _ => {}
        }
    }
    (None, text.into())
}

impl<'a> From<&'a str> for Source<'a> {
    fn from(text: &'a str) -> Self {
        Source::new(text.into())
    }
}

impl<'a> From<&'a String> for Source<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Source<'_> {
    fn from(text: String) -> Self {
        Source::new(text.into())
    }
}
