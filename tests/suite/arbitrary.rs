//! The fuzzer's draws, from fixed seeds.

/// For a longer run, or to repeat one seed, set `QUADRILLE_SEEDS=first..end`.
#[test]
fn arbitrary_draws_match_the_scalar_reference_and_each_other() {
    let seeds = std::env::var("QUADRILLE_SEEDS").unwrap_or("0..150".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let is_empty = |&seed: &u64| {
        let mut random = crate::pipeline::rig::Random(seed);
        let bytes: Vec<u8> = (0..1000).map(|_| random.below(256) as u8).collect();
        std::panic::catch_unwind(|| crate::draws::run(&bytes)).unwrap_or_else(|_| panic!("seed {seed}")) == 0
    };
    let empty = seeds.clone().filter(is_empty).count();
    assert!(empty <= 1 + seeds.count() / 3, "{empty} frames are empty, and so show nothing");
}
