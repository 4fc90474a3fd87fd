//! The optimiser. Every pass is linear and free of recursion, and none changes a stored bit, but for
//! which NaN a computed NaN is.

mod aliases;
mod graph;
mod logic;
mod memory;
mod prune;
mod remember;
mod rewrite;
mod simplify;

use crate::Function;

/// A round can find that a value never changes in its loop, which only the next can use.
const MAX_ROUNDS: usize = 3;

/// Folds, simplifies, shares equal values, moves out of each loop what does not change in it (out of
/// the conditionals within, too) and drops what is dead. Some of what is still computed over and over
/// is then kept in scratch. Constants end up at the function's top level, but for those of that last step.
pub fn optimise(mut function: Function) -> Function {
    debug_assert_eq!(function.verify(), Ok(()));
    for _ in 0..MAX_ROUNDS {
        let rewritten = rewrite::rewrite(&mut function);
        function.insts = prune::prune(rewritten.insts, &rewritten.order);
        if !rewritten.worth_repeating {
            break;
        }
    }
    remember::remember(&mut function);
    debug_assert_eq!(function.verify(), Ok(()));
    function
}
