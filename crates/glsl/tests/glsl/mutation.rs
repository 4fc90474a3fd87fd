//! Damaged shaders get diagnostics, never a panic.

use fastrand::Rng;
use quadrille_glsl::{Dialect, LinkOptions, Options, Stage, compile, link};

const SAMPLE: &str = include_str!("sample.frag");
const EXTRAS: &str = "# ## \\\n \u{e9} \0 /* // 0x 1e 4294967296 [] struct void #define #if #else #line #version defined gl_FragData invariant";

/// `text` with up to three of its words or marks replaced, added or dropped.
fn damage(rng: &mut Rng, text: &str) -> String {
    let mut pieces: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let spare: Vec<&str> = pieces.iter().copied().chain(EXTRAS.split(' ')).collect();
    for _ in 0..rng.u32(1..4) {
        let (at, other) = (rng.usize(..pieces.len()), spare[rng.usize(..spare.len())]);
        match rng.u32(..3) {
            0 => pieces[at] = other,
            1 => pieces.insert(at, other),
            _ => pieces[at] = "",
        }
    }
    pieces.concat()
}

#[test]
fn damaged_shaders_are_refused_or_accepted_without_a_panic() {
    let (mut rng, mut accepted) = (Rng::with_seed(7), 0);
    for _ in 0..2000 {
        let result =
            compile(&damage(&mut rng, SAMPLE), Stage::Fragment, &Options::default()).and_then(|shader| {
                assert!(shader.module().to_string().starts_with("fragment shader"));
                link(&[&shader], &LinkOptions::default())
            });
        match result {
            Ok(_) => accepted += 1,
            Err(errors) => {
                assert!(errors.to_string().contains("error: ") && errors.gl_log().contains("ERROR: "))
            }
        }
    }
    assert!(
        (50..1950).contains(&accepted),
        "{accepted} were accepted, so one of the two paths is hardly tested"
    );
}

const HEADER: &str = "#version 330 compatibility
#extension GL_ARB_arrays_of_arrays : require
#extension GL_ARB_shading_language_420pack : require
";

#[rustfmt::skip]
const PROGRAM: [(Stage, &str); 5] = [
    (Stage::Vertex, "struct S { vec2 a [ 2 ] ; } ; uniform S s [ ] ; out B { float f [ ] ; } b ; vec4 g ( S ) ;
        void main ( ) { b . f [ 1 ] = noise1 ( gl_FogCoord ) ; gl_TexCoord [ 1 ] = g ( s [ 1 ] ) ; gl_Position = ftransform ( ) ; }"),
    (Stage::Vertex, "struct S { vec2 a [ 2 ] ; } ; uniform S s [ 3 ] ; float t [ ] [ ] = { { 1 , 2 } , { 3 , 4 } } ;
        layout ( binding = 1 ) uniform U { mat2 m ; } u [ 2 ] [ 2 ] ; vec4 g ( S x ) { return t [ 1 ] [ 0 ] . xxxx * u [ 1 ] [ 1 ] . m [ 0 ] . x ; }"),
    (Stage::Geometry, "in B { float f [ ] ; } b [ ] ; flat out int i ; void e ( ) { i = int ( b [ 1 ] . f [ 1 ] ) ;
        gl_FrontColor = gl_in [ 0 ] . gl_TexCoord [ 1 ] ; EmitVertex ( ) ; }"),
    (Stage::Geometry, "layout ( lines ) in ; layout ( points , max_vertices = 2 ) out ; void e ( ) ;
        void main ( ) { gl_Position = gl_in [ 1 ] . gl_Position ; gl_ClipDistance [ 2 ] = 1 ; e ( ) ; }"),
    (Stage::Fragment, "flat in int i ; in vec4 gl_TexCoord [ 2 ] ; layout ( location = 0 , index = 1 ) out vec4 c ;
        void main ( ) { c = gl_Color + gl_TexCoord [ i ] + gl_LightSource [ i ] . diffuse ; }"),
];

#[test]
fn a_program_with_one_damaged_shader_is_refused_or_linked_without_a_panic() {
    let options = Options { dialect: Dialect::Desktop(330), compatibility: true, ..Options::default() };
    let compiled = |stage, text: &str| compile(&[HEADER, text].concat(), stage, &options);
    let whole = PROGRAM.map(|(stage, text)| compiled(stage, text).unwrap());
    link(&whole.each_ref(), &LinkOptions::default()).unwrap();
    let (mut rng, mut verdicts) = (Rng::with_seed(7), [0; 2]);
    for (at, &(stage, text)) in PROGRAM.iter().enumerate().cycle().take(4000) {
        let Ok(damaged) = compiled(stage, &damage(&mut rng, text)) else { continue };
        let mut shaders = whole.each_ref();
        shaders[at] = &damaged;
        let result = link(&shaders, &LinkOptions::default());
        verdicts[usize::from(result.is_ok())] += 1;
        assert!(result.err().is_none_or(|errors| errors.to_string().contains("error: ")));
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?} were refused and linked");
}

const SEEDS: [(Stage, &str); 6] = [
    (Stage::Vertex, include_str!("../../../../fuzz/seeds/patch.vert")),
    (Stage::TessControl, include_str!("../../../../fuzz/seeds/patch.tesc")),
    (Stage::TessEvaluation, include_str!("../../../../fuzz/seeds/patch.tese")),
    (Stage::Geometry, include_str!("../../../../fuzz/seeds/patch.geom")),
    (Stage::Fragment, include_str!("../../../../fuzz/seeds/patch.frag")),
    (Stage::Compute, include_str!("../../../../fuzz/seeds/reduce.comp")),
];

#[test]
fn damaged_shaders_of_the_six_stages_are_refused_or_linked_without_a_panic() {
    let whole = SEEDS.map(|(stage, text)| {
        compile(text, stage, &Options::default()).unwrap_or_else(|errors| panic!("{errors}"))
    });
    link(&whole.each_ref()[..5], &LinkOptions::default()).unwrap();
    let alone = LinkOptions { separable: true, ..LinkOptions::default() };
    let (mut rng, mut verdicts) = (Rng::with_seed(7), [0; 2]);
    for &(stage, text) in SEEDS.iter().cycle().take(3000) {
        let shader = compile(&damage(&mut rng, text), stage, &Options::default());
        verdicts[usize::from(shader.and_then(|shader| link(&[&shader], &alone)).is_ok())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?} were refused and linked");
}

#[test]
fn the_fuzzer_can_parse_its_seeds() {
    for (stage, text) in SEEDS {
        let tree = <glsl::syntax::TranslationUnit as glsl::parser::Parse>::parse(text).unwrap();
        let mut printed = String::new();
        glsl::transpiler::glsl::show_translation_unit(&mut printed, &tree);
        compile(&printed, stage, &Options::default()).unwrap_or_else(|errors| panic!("{errors}"));
    }
}
