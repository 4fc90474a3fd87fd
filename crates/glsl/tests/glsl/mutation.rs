//! Damaged shaders get diagnostics, never a panic.

use fastrand::Rng;
use quadrille_glsl::{LinkOptions, Options, Stage, compile, link};

const SAMPLE: &str = include_str!("sample.frag");
const EXTRAS: &str = "# ## \\\n \u{e9} \0 /* // 0x 1e 4294967296 [] struct void #define #if #else #line #version defined gl_FragData invariant";

#[test]
fn damaged_shaders_are_refused_or_accepted_without_a_panic() {
    let pieces: Vec<&str> = SAMPLE.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let spare: Vec<&str> = pieces.iter().copied().chain(EXTRAS.split(' ')).collect();
    let (mut rng, mut accepted) = (Rng::with_seed(7), 0);
    for _ in 0..2000 {
        let mut damaged = pieces.clone();
        for _ in 0..rng.u32(1..4) {
            let (at, other) = (rng.usize(..damaged.len()), spare[rng.usize(..spare.len())]);
            match rng.u32(..3) {
                0 => damaged[at] = other,
                1 => damaged.insert(at, other),
                _ => damaged[at] = "",
            }
        }
        let result = compile(&damaged.concat(), Stage::Fragment, &Options::default()).and_then(|shader| {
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
