//! The switches of the optimiser, for tests and measurements.

bitflags::bitflags! {
    /// The optimiser's passes. Every subset of them gives a function with the same results.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Passes: u8 {
        /// Removes the phis whose sources are all the same value.
        const TRIVIAL_PHIS = 1;
        /// Folds constants, applies algebraic identities, and picks cheaper loads and stores.
        const SIMPLIFY = 1 << 1;
        /// Removes the branches that cannot run, given constants and the enclosing conditions.
        const BRANCHES = 1 << 2;
        /// Computes equal values once.
        const VALUE_NUMBERING = 1 << 3;
        /// Moves loop invariants out of their loops, and out of the conditionals in them.
        const HOISTING = 1 << 4;
        /// Drops what no store depends on.
        const DEAD_CODE = 1 << 5;
        /// Memoises what depends only on uniforms and on the iteration of a loop.
        const MEMOISE = 1 << 6;
        /// Turns the selections and phis of the two words of a double into those of the double.
        const JOIN_WORDS = 1 << 7;
    }
}

impl Default for Passes {
    #[cfg(not(feature = "pass-switches"))]
    fn default() -> Passes {
        Passes::all()
    }

    /// All but those that `QUADRILLE_SKIP_PASSES` names, as in `HOISTING|DEAD_CODE`.
    #[cfg(feature = "pass-switches")]
    fn default() -> Passes {
        let names = std::env::var("QUADRILLE_SKIP_PASSES").unwrap_or_default();
        let skipped = bitflags::parser::from_str::<Passes>(&names);
        Passes::all() - skipped.unwrap_or_else(|error| panic!("QUADRILLE_SKIP_PASSES: {error}"))
    }
}
