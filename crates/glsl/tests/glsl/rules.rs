//! What each version accepts and refuses.

use quadrille_glsl::Stage::{self, Fragment, Vertex};

use crate::{assert_refused, shader};

const VERSIONS: [&str; 9] = ["100", "300 es", "110", "120", "130", "140", "150", "330", "400"];

/// Each feature, with the first ES and desktop versions that have it, or 0.
#[rustfmt::skip]
const FEATURES: &[(u16, u16, Stage, &str)] = &[
    (0, 120, Vertex, "float x = 1;"),
    (0, 400, Vertex, "uint x = 1;"),
    (300, 120, Vertex, "float x = 1.0f;"),
    (300, 120, Vertex, "mat2x3 m;"),
    (100, 120, Vertex, "mat2 m = mat2(mat3(1));"),
    (100, 120, Vertex, "const float x = sin(1.0);"),
    (300, 120, Vertex, "float a[] = float[](1.0, 2.0); int n = a.length();"),
    (300, 120, Vertex, "void f(float a[2], float b[2]) { if (a != b) a = b; }"),
    (0, 120, Vertex, "uniform float u = 1.0;"),
    (0, 110, Vertex, "uniform float u; float g = u;"),
    (0, 110, Vertex, "float a[]; void f() { a[3] = 1.0; } float a[4];"),
    (300, 130, Vertex, "int x = ~7 % 2 << 1 & 3;"),
    (300, 130, Vertex, "in vec4 p; flat out uvec2 q;"),
    (300, 130, Vertex, "void f(int i) { switch (i) { case 0: int k = 1; default: k = 2; } }"),
    (0, 130, Vertex, "noperspective out float v; void f() { gl_ClipDistance[2] = 0.0; }"),
    (300, 140, Vertex, "layout(std140) uniform B { layout(row_major) mat3 m; } b[2]; mat3 f() { return inverse(b[1].m); }"),
    (0, 150, Vertex, "out B { flat int i; } b; in vec2 a[2];"),
    (0, 150, Vertex, "out gl_PerVertex { vec4 gl_Position; float gl_ClipDistance[2]; };"),
    (0, 150, Fragment, "layout(origin_upper_left) in vec4 gl_FragCoord;"),
    (300, 330, Vertex, "layout(location = 1) in vec4 p; int x = floatBitsToInt(1.0);"),
    (0, 400, Vertex, "precise float x = fma(1.0, 2.0, float(findMSB(bitCount(7))));"),
    (0, 400, Fragment, "uniform sampler2D s[2]; vec4 f(int i) { return textureGatherOffset(s[i], vec2(0), ivec2(i), 2); }"),
    (0, 110, Fragment, "uniform sampler1D a; uniform sampler2DRect b; vec4 f() { return texture1D(a, 0.0) + texture2DRect(b, vec2(0)); }"),
    (0, 130, Fragment, "uniform sampler2D s; vec4 f() { return texture2DLod(s, vec2(0), 1.0); }"),
    (0, 150, Fragment, "uniform sampler2DMS s; vec4 f() { return texelFetch(s, ivec2(0), 1); }"),
    (300, 110, Fragment, "void f() { gl_FragDepth = dFdx(gl_FragCoord.x); }"),
    (0, 400, Vertex, "void f(float a, float b) {} void f(int a, float b) {} void g() { f(1, 1); }"),
    (0, 130, Vertex, "uniform highp sampler2DArrayShadow s; float f() { return textureOffset(s, vec4(0), ivec2(1)); }"),
];

#[test]
fn features_appear_in_the_versions_that_introduce_them() {
    for &(es, desktop, stage, text) in FEATURES {
        for version in VERSIONS {
            let first = if matches!(version, "100" | "300 es") { es } else { desktop };
            let result = shader(version, stage, text);
            let is_expected = first != 0 && version[..3].parse::<u16>().unwrap() >= first;
            assert_eq!(result.is_ok(), is_expected, "#version {version}\n{text}\n{result:?}");
        }
    }
}

#[test]
fn unusual_but_valid_shaders_are_accepted() {
    for (version, text) in [
        ("100", "struct S { int v; }; int f() { S S = S(1); return S.v; }"),
        ("100", "float sample, layout, uint, centroid;"),
        ("100", "int f(int x) { int x = 2; return x; }"),
        ("100", "float sin(int x) { return sin(float(x)); }"),
        ("100", "float a[(1, 2)];"),
        ("100", "uniform sampler2D s[2]; void f() { for (int i = 0; i < 2; i++) texture2D(s[i], vec2(0)); }"),
        ("100", "void f() { int a = 1; { int a = a + 1; } while (bool b = a < 2) a++; }"),
        ("300 es", "int x = 0xFFFFFFFF, y = 4294967295; float packed;"),
        (
            "300 es",
            "struct S { int v; }; S[2] f() { S[2] a = S[](S(1), S(2)); return a; } int g() { return f()[1].v; }",
        ),
        ("300 es", "float f(float); float f(float); float f(float x) { return x; };"),
        ("110", "struct A { struct B { int v; } b; }; B b; float f; float f(int x) { return 1.0; }"),
        ("120", "void f(out int i) {} void g() { float x; f(x); }"),
        ("130", "float exp(float a, float b) { return exp(a + b); }"),
        (
            "330",
            "attribute vec4 p; varying vec4 q; uniform sampler2D s; void f() { q = texture2D(s, p.xy); }",
        ),
        ("130", "#extension GL_ARB_explicit_attrib_location : require\nlayout(location = 2) in vec4 p;"),
    ] {
        shader(version, Vertex, text).unwrap_or_else(|errors| panic!("{errors}"));
    }
}

#[rustfmt::skip]
const REFUSED: &[(&str, Stage, &str, &str)] = &[
    ("100", Fragment, "attribute vec4 a;", "vertex shaders only"),
    ("100", Vertex, "attribute vec4 a; void f() { a.x = 1.0; }", "it is an input"),
    ("100", Vertex, "attribute vec4 a[2];", "cannot have the type `vec4[2]`"),
    ("150", Vertex, "attribute int a;", "cannot have the type `int`"),
    ("100", Vertex, "struct S { float v; }; attribute S a;", "cannot have the type `S`"),
    ("300 es", Vertex, "attribute vec4 a;", "write `in`"),
    ("100", Vertex, "varying int v;", "cannot have the type `int`"),
    ("300 es", Vertex, "out int v;", "declare it `flat`"),
    ("300 es", Vertex, "struct S { float v[2]; }; out S s;", "cannot have the type `S`"),
    ("300 es", Fragment, "out mat2 m;", "cannot have the type `mat2`"),
    ("300 es", Fragment, "invariant in float v;", "cannot have `invariant`"),
    ("300 es", Vertex, "out flat int v;", "must come before"),
    ("300 es", Vertex, "layout(location = 0) out float v;", "not a layout qualifier"),
    ("100", Vertex, "varying float v; void f() { v = 1.0; } invariant v;", "before it is used"),
    ("100", Fragment, "invariant gl_FrontFacing;", "cannot be invariant"),
    ("300 es", Fragment, "uniform sampler3D s;", "no precision is given for `sampler3D`"),
    ("100", Fragment, "#\nvoid f() { { precision highp float; } float x; }", "no precision"),
    ("100", Vertex, "highp bool b;", "cannot have a precision"),
    ("100", Vertex, "float goto;", "reserved word"),
    ("100", Vertex, "float gl_x;", "start with `gl_`"),
    ("100", Vertex, "void f() { for (int i = 0; ; ) { int i; } }", "already declared"),
    ("300 es", Vertex, "void f(int x) { int x; }", "already declared"),
    ("100", Vertex, "void f(); void f();", "two prototypes"),
    ("100", Vertex, "void f() {} void f() {}", "defined twice"),
    ("100", Vertex, "void f(out int x); void f(int x) {}", "other qualifiers"),
    ("100", Vertex, "int f(); float f() { return 1.0; }", "another result"),
    ("300 es", Vertex, "float sin(int x);", "built-in function"),
    ("120", Vertex, "float exp(float a, float b) { return exp(a); }", "hides the built-in"),
    ("120", Vertex, "void f(int) {}", "needs a name"),
    ("130", Vertex, "int samplerBuffer;", "reserved word"),
    ("100", Vertex, "int f() {}", "has no `return`"),
    ("400", Vertex, "float f() { return 1; }", "expected `float`, found `int`"),
    ("100", Vertex, "void f(); void g() { f(); } void f() { g(); }", "recursive"),
    ("100", Vertex, "int main() { return 0; }", "void main()"),
    ("100", Vertex, "void f(out float x) { f(1.0); }", "not a variable"),
    ("100", Vertex, "void f(vec2 v) { v.xx = v; }", "repeats a component"),
    ("100", Vertex, "void f(float x) { +x = 1.0; }", "not a variable"),
    ("100", Vertex, "void f(vec2 v) { v.xg; }", "no components `xg`"),
    ("100", Vertex, "void f(vec2 v) { v[2]; }", "out of range"),
    ("120", Vertex, "void f(int i) { i += 1.0; }", "cannot be stored"),
    ("100", Vertex, "void f(mat3 m, vec2 v) { m * v; }", "`mat3` and `vec2`"),
    ("100", Vertex, "vec3 v = vec3(1.0, 2.0);", "too few"),
    ("100", Vertex, "vec2 v = vec2(1.0, 2.0, 3.0);", "too many"),
    ("300 es", Vertex, "const int n = (1, 2);", "constant expression"),
    ("300 es", Vertex, "uniform int u; const int n = true ? 1 : u;", "constant expression"),
    ("300 es", Vertex, "float a[2][2];", "arrays of arrays"),
    ("300 es", Vertex, "float a[0];", "greater than zero"),
    ("300 es", Vertex, "int x = 0x100000000;", "32 bits"),
    ("120", Vertex, "float a[]; void f() { a[3] = 1.0; } float a[3];", "too short"),
    ("100", Vertex, "sampler2D s;", "only a uniform or a parameter"),
    ("300 es", Vertex, "uniform sampler2D s[2]; void f(int i) { texture(s[i], vec2(0)); }", "only be indexed by a constant"),
    ("300 es", Vertex, "uniform sampler2D s; void f() { texture(s, vec2(0), 1.0); }", "fragment shaders only"),
    ("300 es", Vertex, "uniform sampler2D s; void f() { textureOffset(s, vec2(0), ivec2(8)); }", "from -8 to 7"),
    ("300 es", Vertex, "uniform B { sampler2D s; };", "cannot hold a sampler"),
    ("300 es", Vertex, "void f(int i) { switch (i) { case 1: case 1: break; } }", "already has this label"),
    ("300 es", Vertex, "void f(int i) { switch (i) { case 1: } }", "needs a statement"),
    ("300 es", Vertex, "void f(int i) { switch (i) { case 1u: break; } }", "expected `int`, found `uint`"),
    ("300 es", Vertex, "void f(int i) { switch (i) { case 1: continue; } }", "inside a loop"),
    ("100", Vertex, "void f() { discard; }", "fragment shaders only"),
    ("100", Fragment, "void f() { gl_FragColor = vec4(0); gl_FragData[0] = vec4(0); }", "cannot write both"),
    ("130", Vertex, "void f() { gl_ClipDistance[8] = 0.0; }", "at most 8"),
    ("120", Vertex, "void f() { gl_Position = gl_Vertex; }", "unsupported feature: fixed-function"),
    ("120", Vertex, "void f() { gl_Position = ftransform(); }", "unsupported feature: fixed-function"),
    ("150", Vertex, "void f() { EmitVertex(); }", "for geometry shaders only"),
];

#[test]
fn invalid_shaders_are_refused_for_their_cause() {
    for &(version, stage, text, cause) in REFUSED {
        assert_refused(shader(version, stage, text), cause, text);
    }
}
