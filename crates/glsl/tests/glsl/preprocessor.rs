//! Directives, macros, and the forms in which files are saved.

use quadrille_glsl::{
    Dialect, Extension, Extensions, Options, Stage, Version, compile, compile_after, decode_source,
};

use crate::{assert_refused, last_initial_value, shader};

#[test]
fn macros_and_conditionals_give_the_values_of_cpp() {
    for (version, text, expected) in [
        ("100", "#define A 2 + 3\nint x = A * 2;", 8),
        ("100", "#define F(a, b) (a * b)\nint x = F(F(2, 3), (1 + 3));", 24),
        ("100", "#define F() 7\n#define G F\nint x = G\n();", 7),
        ("100", "#define F(a) a\nconst int F = 4; int x = F + F(1);", 5),
        ("100", "const int A = 1;\n#define A (A + 1)\n#define ID(a) a\nint x = ID(ID(A));", 2),
        ("100", "#define F(a) 1 a\nint x = F();", 1),
        ("100", "#define F (3)\n#define F  (3) // the same\nint x = F;", 3),
        ("100", "#if 1 + 2 * 3 == 7 && (8 >> 1 | 1) == 5 && -1 < 0 && ~0 == -1\nint x = 1;\n#endif", 1),
        (
            "100",
            "#if 0\n#if junk (\n#else\n#bogus\n#endif\n#elif defined GL_ES\nint x = 2;\n#elif 1 / 0\n#endif",
            2,
        ),
        ("100", "#if defined(A) && A > 1 || 1 || 1 / 0\nint x = 3;\n#endif", 3),
        ("120", "#if UNDEFINED == 0 && !defined GL_ES\nint x = __VERSION__;\n#endif", 120),
        (
            "150",
            "#define GLUE(a, b) a ## b\n#define ONE 1\nconst int ONE2 = 5; int x = GLUE(ONE, 2) + GLUE(, 1) + GLUE(1, 0);",
            16,
        ),
        ("330 core", "int x = GL_core_profile;", 1),
        ("100", "#\n/* two\nlines */ int x = __LINE__;", 4),
        ("100", "#line 10 7\nint x = __LINE__ * 100 + __FILE__;", 1007),
        ("120", "#line 10\nint x = __LINE__;", 11),
        ("330", "#line 10\nint x = __LINE__;", 10),
        ("300 es", "#def\\\nine A 1\\\r\n2\nin\\\nt x = A <\\\n< __LINE__;", 12 << 7),
        ("300 es", "int x = 1; // \\\nint y = 2;", 1),
        ("100", "int x = 1; // \\\nint y = 2;", 2),
        ("300 es", "int x = 0xE+1 + 010;", 23),
    ] {
        let compiled =
            shader(version, Stage::Vertex, text).unwrap_or_else(|errors| panic!("{text}\n{errors}"));
        assert_eq!(last_initial_value(&compiled), [expected], "{text}");
    }
}

#[test]
fn faulty_directives_are_refused() {
    for (version, text, cause) in [
        ("100", "#if A\n#endif", "`A` is not a macro"),
        ("100", "#if 1 % 0\n#endif", "division by zero"),
        ("100", "#if 1.0\n#endif", "expected an integer"),
        ("100", "#if (1\n#endif", "expected `)`"),
        ("100", "#if 1", "unterminated conditional"),
        ("100", "#if 1\n#else\n#elif 1\n#endif", "after `#else`"),
        ("100", "#endif", "without `#if`"),
        ("100", "#ifdef A B\n#endif", "end of the directive"),
        ("100", "#define GL_X", "reserved"),
        ("100", "#undef __LINE__", "reserved"),
        ("100", "#define A 1+1\n#define A 1 + 1", "defined again"),
        ("100", "#define F(a, a)", "two parameters"),
        ("100", "#define F(a) a\nint x = F(1, 2);", "takes 1 argument, not 2"),
        ("100", "#define F(a) a\nint x = F(1;", "no `)` closes"),
        ("100", "#define F(a) a ## a\nint F(x);", "`##`"),
        ("130", "#define F(a) a ## +\nint F(x);", "not one token"),
        ("130", "#define F(a) #a", "no `#` operator"),
        ("100", "#error too  old", "#error too old"),
        ("100", "#defne A", "did you mean `define`?"),
        ("100", "#version 100", "must come first"),
        ("100", "/* open", "unterminated comment"),
        ("100", "#extension GL_FOO : require", "unsupported"),
        ("100", "#extension all : enable", "only `warn` or `disable`"),
        ("100", "int x;\n#extension all : warn", "before any declaration"),
        ("300", "", "#version 300 es"),
        ("470", "", "version 470 is unsupported"),
        ("130 core", "", "no profile"),
    ] {
        assert_refused(shader(version, Stage::Vertex, text), cause, text);
    }
}

#[test]
fn each_es2_extension_needs_its_directive_and_its_option() {
    for (extension, code) in [
        (Extension::StandardDerivatives, "void f() { fwidth(gl_FragCoord); }"),
        (Extension::ShaderTextureLod, "uniform sampler2D s; void f() { texture2DLodEXT(s, vec2(0), 1.0); }"),
        (Extension::FragDepth, "void f() { gl_FragDepthEXT = 0.5; }"),
        (Extension::ShadowSamplers, "uniform sampler2DShadow s; void f() { shadow2DEXT(s, vec3(0)); }"),
        (Extension::Texture3d, "uniform sampler3D s; void f() { texture3D(s, vec3(0)); }"),
    ] {
        let name = extension.name();
        let enabled = format!("#if {name}\n#extension {name} : require\n#endif\n{code}");
        let options = |extensions| Options { dialect: Dialect::Es2, extensions, ..Options::default() };
        compile(&enabled, Stage::Fragment, &options(Extensions::NONE.with(extension))).unwrap();
        assert_refused(
            compile(&enabled, Stage::Fragment, &options(Extensions::ALL.without(extension))),
            name,
            code,
        );
        assert_refused(
            compile(code, Stage::Fragment, &options(Extensions::ALL)),
            &format!("#extension {name}"),
            code,
        );
    }
}

#[test]
fn es2_has_one_draw_buffer_without_the_extension() {
    let text = "void main() { gl_FragData[1] = vec4(1); }";
    let options = |extensions| Options { dialect: Dialect::Es2, extensions, ..Options::default() };
    compile(text, Stage::Fragment, &options(Extensions::ALL)).unwrap();
    assert_refused(compile(text, Stage::Fragment, &options(Extensions::NONE)), "out of range", text);
}

#[test]
fn a_context_accepts_only_its_own_versions() {
    for (dialect, version, is_accepted) in [
        (Dialect::Es2, "100", true),
        (Dialect::Es2, "300 es", false),
        (Dialect::Es3, "300 es", true),
        (Dialect::Es3, "120", false),
    ] {
        let result = compile(
            &format!("#version {version}"),
            Stage::Vertex,
            &Options { dialect, ..Options::default() },
        );
        assert_eq!(result.is_ok(), is_accepted, "{version} in {dialect:?}");
    }
}

#[test]
fn without_a_version_either_old_language_will_do_outside_a_context() {
    let version = |text, dialect| {
        compile(text, Stage::Fragment, &Options { dialect, ..Options::default() }).map(|it| it.version())
    };
    assert_eq!(version("precision lowp float; float x;", Dialect::Any).unwrap(), Version::Es(100));
    assert_eq!(version("float x = 1;", Dialect::Any).unwrap(), Version::Desktop(120));
    assert_refused(version("float x;", Dialect::Es3), "no precision", "in a context");
    assert_refused(version("float x = y;", Dialect::Any), "unknown variable `y`", "the nearer version");
    assert!(version("precision lowp float; float x = 1;", Dialect::Any).is_err());
}

#[test]
fn files_mean_the_same_however_they_are_saved() {
    let text = "#version 300 es\n// caf\u{e9}\nint x =\u{a0}__LINE__;";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        b"#version 300 es\n// Shift JIS: \x95\x5C\nint x = __LINE__;".to_vec(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ] {
        let compiled = compile(&decode_source(&bytes), Stage::Vertex, &Options::default()).unwrap();
        assert_eq!(last_initial_value(&compiled), [3]);
    }
}

#[test]
fn lines_count_from_after_a_preamble() {
    let errors =
        compile_after("#version 300 es\nint a;\n", "\nint b = c;", Stage::Vertex, &Options::default())
            .unwrap_err();
    let at = errors.position(&errors.iter().next().unwrap().labels[0]);
    assert_eq!((at.line, at.column), (2, 9));
    assert!(errors.gl_log().starts_with("ERROR: 0:2: "));
    assert!(errors.render("f", false).contains("f:2:9"));
}

/// Compiles a text that may include these files, and gives the file and the line of its first error.
fn include(text: &str, files: &'static [(&str, &str)]) -> Result<(), (Option<String>, u32, String)> {
    let resolver: quadrille_glsl::Resolver = std::sync::Arc::new(|wanted, from| match wanted {
        "deeper" => Ok((format!("{}/deeper", from.unwrap_or("")).into(), "#include <deeper>".into())),
        _ => {
            let found = files.iter().find(|(name, _)| *name == wanted);
            found.map(|&(name, text)| (name.into(), text.into())).ok_or_else(|| "no such file".into())
        }
    });
    let input = quadrille_glsl::Input { preamble: "", text, resolver: Some(&resolver) };
    input.compile(Stage::Vertex, &Options::default()).map(drop).map_err(|errors| {
        let error = errors.errors().next().unwrap();
        assert!(errors.to_string().contains(errors.included_file(&error.labels[0]).unwrap_or("vertex")));
        let file = errors.included_file(&error.labels[0]).map(String::from);
        (file, errors.position(&error.labels[0]).line, error.message.clone())
    })
}

#[test]
fn includes_follow_conditionals_and_guards() {
    let files = &[
        ("a", "#ifndef A\n#define A\n#include \"x//b\"\nconst int a = b;\n#endif"),
        ("x//b", "#pragma once\n#include \"a\"\nconst int b = __LINE__;"),
        ("again", "int NAME;\n#undef NAME"),
    ];
    let text = "#if 0\n#include \"absent\"\n#endif\n#include \"a\" // a comment\n#include <x//b>
        #define NAME p\n#include \"again\"\n#define NAME q\n#include \"again\"\nint sized[a == 3 ? 1 : 0];";
    assert_eq!(include(text, files), Ok(()));
}

#[test]
fn a_faulty_include_is_reported_at_its_own_line() {
    let files = &[
        ("typo", "\n\nint a = b;"),
        ("x", "#include \"y\""),
        ("y", "\n#include \"x\""),
        ("open", "/*"),
        ("fine", "\n\n"),
    ];
    for (text, file, line, cause) in [
        ("#include \"typo\"", Some("typo"), 3, "unknown variable `b`"),
        ("#include \"fine\"\nint a = b;", None, 2, "unknown variable `b`"),
        ("\n#include \"absent\"", None, 2, "cannot include `absent`: no such file"),
        ("#include absent", None, 1, "in quotes"),
        ("#include \"x\"", Some("x"), 1, "a cycle: x -> y -> x"),
        ("#include \"open\"\n*/", Some("open"), 1, "unterminated comment"),
        ("#include <deeper>", Some(&*"/deeper".repeat(64)), 1, "deeper than the limit of 64"),
    ] {
        let error = include(text, files).unwrap_err();
        assert!(
            (error.0.as_deref(), error.1) == (file, line) && error.2.contains(cause),
            "{text}: {error:?}"
        );
    }
    let error = compile("#include \"a\"", Stage::Vertex, &Options::default()).unwrap_err();
    assert!(error.to_string().contains("given no files"));
}
