//! Damages valid files of each format at random, and requires that no parser panics.

use std::path::Path;

use quadrille_cli::fuzzing::read_files;

const SPLICES: [&str; 20] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "4294967295",
    "1e99",
    "nan",
    "#",
    "\\",
    "\n",
    " ",
    "\"",
    "/*",
    "é",
    "(",
    "}",
    "[]",
    "",
];

#[test]
fn damaged_files_are_read_or_refused() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mutations-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let rounds = std::env::var("QUADRILLE_MUTATIONS").map_or(500, |count| count.parse().unwrap());
    for name in ["obj", "gltf", "export", "tabs"] {
        let seed =
            std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/seeds").join(name)).unwrap();
        assert!(read_files(&seed, &folder), "{name}");
        let digits: Vec<_> = (0..seed.len()).filter(|&at| seed[at].is_ascii_digit()).collect();
        let (mut state, mut taken) = (1u64, 0);
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % bound
        };
        for _ in 0..rounds {
            let mut input = seed.clone();
            for _ in 0..=below(3) {
                // A changed number gets past the syntax, to the checks behind it.
                let is_number = below(2) == 0;
                let start =
                    if is_number { digits[below(digits.len())] } else { below(seed.len()) }.min(input.len());
                let end = (start + if is_number { 1 } else { below(9) }).min(input.len());
                input.splice(start..end, SPLICES[below(if is_number { 8 } else { SPLICES.len() })].bytes());
            }
            taken += u32::from(read_files(&input, &folder));
        }
        assert!(0 < taken && taken < rounds, "{name}: {taken} of {rounds} were taken");
    }
    std::fs::remove_dir(folder).unwrap();
}
