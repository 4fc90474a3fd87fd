//! The language in force in one shader, and the versions in which each feature appears.

use crate::{Diagnostic, Dialect, Extension, Extensions, Options, Span, Stage, Version, feature};

/// The first versions that have a feature, and the extensions that give it to earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Since {
    es: u16,
    desktop: u16,
    extensions: Extensions,
}

const NEVER: u16 = u16::MAX;

impl Since {
    pub const ALWAYS: Self = Self::both(100, 110);
    pub const NEVER: Self = Self::both(NEVER, NEVER);
    /// Arrays as values, and matrices that are not square.
    pub const V120: Self = Self::both(300, 120);
    /// Integers, `in` and `out`, and the new texture functions.
    pub const V130: Self = Self::both(300, 130);
    /// Uniform blocks.
    pub const V140: Self = Self::both(300, 140);
    pub const V150: Self = Self::desktop(150);
    /// Locations and bit casts.
    pub const V330: Self = Self::both(300, 330);
    pub const V400: Self = Self::desktop(400);

    pub const fn both(es: u16, desktop: u16) -> Self {
        Self { es, desktop, extensions: Extensions::NONE }
    }

    pub const fn es(es: u16) -> Self {
        Self::both(es, NEVER)
    }

    pub const fn desktop(desktop: u16) -> Self {
        Self::both(NEVER, desktop)
    }

    pub const fn or(self, extension: Extension) -> Self {
        Self { extensions: self.extensions.with(extension), ..self }
    }

    pub const fn or_any(mut self, mut extensions: &[Extension]) -> Self {
        while let [first, rest @ ..] = extensions {
            (self, extensions) = (self.or(*first), rest);
        }
        self
    }

    /// Whether `version` has the feature without an extension.
    pub fn includes(self, version: Version) -> bool {
        match version {
            Version::Es(number) => number >= self.es,
            Version::Desktop(number) => number >= self.desktop,
        }
    }

    /// Tells the author of a shader in `language` which extension or version to ask for.
    pub fn advice(self, what: &str, language: &Language) -> String {
        let mut extensions = Extension::all().filter(|&extension| self.extensions.contains(extension));
        let es = (self.es != NEVER).then_some(Version::Es(self.es));
        let desktop = (self.desktop != NEVER).then_some(Version::Desktop(self.desktop));
        let (own, other) = if language.is_es() { (es, desktop) } else { (desktop, es) };
        let by_version = own.or(other).map(|needed| {
            let suffix = if matches!(needed, Version::Es(300..)) { " es" } else { "" };
            format!("{what} needs {needed}: start the shader with `#version {}{suffix}`", needed.number())
        });
        match (extensions.clone().find(|&extension| language.offers(extension)), by_version) {
            (Some(extension), Some(by_version)) if own.is_some() => {
                format!("{by_version}, or {}", extension.advice())
            }
            (Some(extension), _) => extension.advice(),
            (None, Some(by_version)) => by_version,
            (None, None) => match extensions.next() {
                Some(extension) => {
                    format!(
                        "{what} belongs to the extension `{}`, which is not available here",
                        extension.name()
                    )
                }
                None => format!("no version that Quadrille accepts has {what}"),
            },
        }
    }

    /// The error for using the feature in `language`, which lacks it.
    pub fn missing(self, what: &str, language: &Language, span: Span) -> Diagnostic {
        Diagnostic::error(format!("{} does not have {what}", language.version))
            .at(span)
            .help(self.advice("this", language))
    }
}

/// What the preprocessor found out about a shader.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Language {
    pub stage: Stage,
    pub version: Version,
    pub dialect: Dialect,
    /// Whether the caller offers the compatibility profile.
    pub offers_compatibility: bool,
    /// Whether the `#version` asks for it.
    pub asks_compatibility: bool,
    /// The extensions that the caller allows.
    pub offered: Extensions,
    /// The extensions that the shader enabled.
    pub enabled: Extensions,
    /// Whether it has `#pragma STDGL invariant(all)`.
    pub invariant_all: bool,
}

impl Language {
    pub fn new(stage: Stage, version: Version, options: &Options) -> Self {
        Self {
            stage,
            version,
            dialect: options.dialect,
            offers_compatibility: options.compatibility,
            asks_compatibility: false,
            offered: options.extensions,
            enabled: Extensions::NONE,
            invariant_all: false,
        }
    }

    pub fn has(&self, since: Since) -> bool {
        since.includes(self.version) || since.extensions.meets(self.enabled)
    }

    /// Whether it is compiled by a desktop context. There, where drivers agree on a rule that is stricter or
    /// looser than ours is elsewhere, we follow them.
    pub fn is_in_desktop_context(&self) -> bool {
        matches!(self.dialect, Dialect::Desktop(_)) && !self.is_es()
    }

    /// Whether it has the built-ins of fixed function. In any context, every version before 1.40 does.
    pub fn has_compatibility(&self) -> bool {
        match self.version {
            Version::Es(_) => false,
            Version::Desktop(..140) => self.offers_compatibility || self.is_in_desktop_context(),
            Version::Desktop(number) => {
                self.offers_compatibility
                    && (number == 140
                        || self.asks_compatibility
                        || self.enabled.contains(Extension::ArbCompatibility))
            }
        }
    }

    /// Whether it has the syntax that GLSL 4.20 added.
    pub fn has_420pack(&self) -> bool {
        self.has(feature::PACK_420)
    }

    /// Whether it has what GLSL 1.30 took from `GL_EXT_gpu_shader4`, such as bitwise operators and flat varyings.
    pub fn has_integers(&self) -> bool {
        self.has(feature::INTEGERS)
    }

    pub fn is_es(&self) -> bool {
        self.version.is_es()
    }

    /// Whether the shader could enable `extension`.
    pub fn offers(&self, extension: Extension) -> bool {
        self.offered.contains(extension)
            && extension.extends(self.version)
            && (extension != Extension::ArbCompatibility || self.offers_compatibility)
    }

    pub fn offered_extensions(self) -> impl Iterator<Item = Extension> {
        Extension::all().filter(move |&extension| self.offers(extension))
    }
}
