//! The optimiser. Every pass takes linear time and is free of recursion. None changes a stored bit,
//! except in the sign and payload of a computed NaN.

mod dead_code;
mod graph;
mod join_words;
mod logic;
mod memoise;
mod memory;
mod passes;
mod rewrite;
mod simplify;
mod trivial_phis;

pub use passes::Passes;

use crate::Function;

/// One run can find that a value never changes in its loop, which only the next run can use.
const MAX_RUNS: usize = 3;

/// Runs the default [`Passes`], which are all of them.
pub fn optimise(function: Function) -> Function {
    optimise_with(function, Passes::default())
}

/// Runs the given passes. Constants end up at the function's top level, except those that memoising adds.
pub fn optimise_with(mut function: Function, passes: Passes) -> Function {
    debug_assert_eq!(function.verify(), Ok(()));
    if passes.contains(Passes::JOIN_WORDS) {
        join_words::join_words(&mut function);
    }
    for _ in 0..MAX_RUNS {
        if passes.contains(Passes::TRIVIAL_PHIS) {
            trivial_phis::remove_trivial_phis(&mut function.insts);
        }
        let rewritten = rewrite::rewrite(&mut function, passes);
        function.insts = if passes.contains(Passes::DEAD_CODE) {
            dead_code::remove_dead_code(rewritten.insts, &rewritten.order)
        } else {
            dead_code::renumber(rewritten.insts, rewritten.order.iter())
        };
        if !rewritten.worth_repeating {
            break;
        }
    }
    if passes.contains(Passes::MEMOISE) {
        memoise::memoise(&mut function);
    }
    debug_assert_eq!(function.verify(), Ok(()));
    function
}
