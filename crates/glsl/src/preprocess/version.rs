//! `#version` and `#extension`.

use super::Preprocessor;
use crate::diagnostic::{Checked, Diagnostic, closest};
use crate::language::Since;
use crate::syntax::lexer::Lexer;
use crate::syntax::token::{Punct, Symbols, Token, TokenKind};
use crate::{Dialect, Extension, Extensions, Span, Version};

const DESKTOP_VERSIONS: [u16; 13] = [110, 120, 130, 140, 150, 330, 400, 410, 420, 430, 440, 450, 460];
const ES_VERSIONS: [u16; 3] = [300, 310, 320];

/// Whether the first thing in `text` is a `#version`.
pub(crate) fn declares_version(text: &str) -> bool {
    let (mut lexer, mut symbols) = (Lexer::new(text), Symbols::default());
    let mut first = lexer.next(&mut symbols);
    while first.kind == TokenKind::Newline {
        first = lexer.next(&mut symbols);
    }
    first.is(Punct::Hash)
        && lexer.next(&mut symbols).word().is_some_and(|word| symbols.text(word) == "version")
}

impl Preprocessor<'_, '_> {
    /// Reads the `#version` that the source starts with.
    pub(super) fn version(&mut self) -> Checked<()> {
        let mut line = self.rest_of_line();
        while line.len() == 1 {
            line = self.rest_of_line();
        }
        let TokenKind::Number(number) = line[2].kind else {
            return self.expected("a version number", line[2]);
        };
        let has_profile = line[3].word().is_some();
        self.expect_line_end(line[3 + usize::from(has_profile)])?;
        let span = line[2].span.to(line[2 + usize::from(has_profile)].span);
        let version =
            version_named(self.symbols.text(number), self.word_text(line[3]), self.language.dialect);
        self.language.version = version.map_err(|error| self.reporter.report(error.at(span)))?;
        self.lexer.continues_comments = self.language.has(Since::both(300, 420));
        if self.word_text(line[3]) == "compatibility" {
            if matches!(self.language.dialect, Dialect::Desktop(_)) && !self.language.offers_compatibility {
                return Err(self
                    .reporter
                    .error(span, "a core context does not have the compatibility profile"));
            }
            self.language.asks_compatibility = true;
            self.predefine_number("GL_compatibility_profile", 1);
        } else if self.language.has(Since::desktop(150)) {
            self.predefine_number("GL_core_profile", 1);
        }
        Ok(())
    }

    pub(super) fn extension(&mut self, span: Span, line: &[Token]) -> Checked<()> {
        if line[0].word().is_none() {
            return self.expected("the name of an extension", line[0]);
        }
        if !line[1].is(Punct::Colon) {
            return self.expected("`:`", line[1]);
        }
        let (name, behaviour) = (self.word_text(line[0]).to_owned(), self.word_text(line[2]).to_owned());
        if !matches!(&*behaviour, "require" | "enable" | "warn" | "disable") {
            return self.expected("`require`, `enable`, `warn` or `disable`", line[2]);
        }
        self.expect_line_end(line[3])?;
        if self.has_seen_code {
            let message = "`#extension` must come before any declaration";
            if self.language.is_es() {
                self.reporter.error(span, message);
            } else {
                self.reporter.warn(span, message);
            }
        }
        let language = self.language;
        let offered = language.offered_extensions().find(|extension| extension.name() == name);
        let unsupported = || format!("the extension `{name}` is unsupported in {}", language.version);
        self.language.enabled = match (offered, &*name, &*behaviour) {
            (Some(extension), _, "disable") => {
                extension.with_implied().fold(language.enabled, Extensions::without)
            }
            (Some(extension), ..) => extension.with_implied().fold(language.enabled, Extensions::with),
            (None, "all", "disable") => Extensions::NONE,
            (None, "all", "warn") => language.offered_extensions().fold(Extensions::NONE, Extensions::with),
            (None, "all", _) => {
                return Err(self.reporter.error(line[2].span, "`all` takes only `warn` or `disable`"));
            }
            (None, _, "require") => {
                let suggestion = closest(&name, language.offered_extensions().map(Extension::name));
                return Err(self
                    .reporter
                    .report(Diagnostic::error(unsupported()).at(line[0].span).maybe_help(suggestion)));
            }
            (None, ..) => {
                self.reporter.warn(line[0].span, unsupported());
                language.enabled
            }
        };
        self.lexer.continues_comments |= self.language.has_420pack();
        Ok(())
    }
}

fn version_named(number: &str, profile: &str, dialect: Dialect) -> Result<Version, Diagnostic> {
    let accepted: String = match dialect {
        Dialect::Es2 => "an OpenGL ES 2.0 context accepts version 100".into(),
        Dialect::Es3 => "an OpenGL ES context accepts versions 100, 300 es, 310 es and 320 es".into(),
        Dialect::Desktop(latest) => format!("this context accepts versions up to {latest}"),
        Dialect::Any => "the versions are 100, 300 es to 320 es, 110 to 150, 330, and 400 to 460".into(),
    };
    let is_offered = |&known: &u16| {
        dialect == Dialect::Any || matches!(dialect, Dialect::Desktop(latest) if known <= latest)
    };
    let desktop = DESKTOP_VERSIONS.into_iter().filter(is_offered).find(|known| known.to_string() == number);
    let es = ES_VERSIONS.into_iter().find(|known| dialect != Dialect::Es2 && known.to_string() == number);
    match (number, profile, desktop) {
        ("100", "", _) => Ok(Version::Es(100)),
        (_, "es", _) if let Some(number) = es => Ok(Version::Es(number)),
        (_, "", _) if es.is_some() => {
            Err(Diagnostic::error(format!("version {number} exists only as GLSL ES"))
                .help(format!("write `#version {number} es`")))
        }
        (_, "", Some(number)) | (_, "core" | "compatibility", Some(number @ 150..)) => {
            Ok(Version::Desktop(number))
        }
        ("100", ..) | (_, _, Some(_)) => {
            Err(Diagnostic::error(format!("version {number} has no profile `{profile}`")))
        }
        _ => {
            let named = format!("{number} {profile}");
            Err(Diagnostic::error(format!("version {} is unsupported", named.trim_end())).note(accepted))
        }
    }
}
