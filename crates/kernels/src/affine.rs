//! Guessing how an index or an offset differs from lane to lane.
//!
//! A value is split into a base and a constant step for each lane. Their sum is always the value; that the base
//! is the same in neighbouring lanes is only a guess, which the kernel tests. Where the optimiser can prove it, the
//! test folds away and the address is computed in scalars.

use quadrille_ir::{Binary, Bool, Builder, Handle, I32, Op, Value};
use smallvec::{SmallVec, smallvec};

/// How many instructions are looked at for one value.
const FUEL: u32 = 200;

/// How a value is likely to differ among the lanes.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    /// By lane; empty if all are zero.
    pub steps: Vec<i32>,
    /// The rest of the value is the same in each run of this many lanes, a power of two.
    pub run: u32,
}

impl Guess {
    pub fn of(value: I32<'_>) -> Self {
        guess(value.builder(), value.value(), &mut { FUEL })
    }

    pub fn is_uniform(&self, lanes: u32) -> bool {
        self.steps.is_empty() && self.run == lanes
    }

    pub fn step(&self, lane: u32) -> i32 {
        self.steps.get(lane as usize).copied().unwrap_or(0)
    }

    fn level(run: u32) -> Self {
        Self { steps: Vec::new(), run }
    }

    /// The runs in which the whole value is likely to be the same.
    fn equal_run(&self) -> u32 {
        let is_level = |run: &[i32]| run.iter().all(|&step| step == run[0]);
        let runs = std::iter::successors(Some(self.run), |run| Some(run / 2)).take_while(|&run| run > 1);
        runs.into_iter().find(|&run| self.steps.chunks(run as usize).all(is_level)).unwrap_or(1)
    }
}

/// `base + steps[lane]`.
#[derive(Clone, Debug)]
pub(crate) struct Affine<'b> {
    base: I32<'b>,
    pub guess: Guess,
}

impl<'b> Affine<'b> {
    pub fn of(value: I32<'b>) -> Self {
        let (guess, (base, steps)) = (Guess::of(value), peel(value, &mut { FUEL }));
        let rest = |lane: u32| steps[lane as usize].wrapping_sub(guess.step(lane));
        let is_whole = (0..value.builder().lanes()).all(|lane| rest(lane) == 0);
        Self { base: if is_whole { base } else { base + value.builder().lanes_i32(rest) }, guess }
    }

    /// The value, computed anew.
    pub fn sum(&self) -> I32<'b> {
        self.base + self.base.builder().lanes_i32(|lane| self.guess.step(lane))
    }

    /// Whether the guess holds, for all lanes or else for each quad.
    pub fn holds(&self) -> Bool<'b> {
        let is_whole = self.guess.run == self.base.builder().lanes();
        self.base.eq(if is_whole { self.base.extract(0) } else { self.base.swizzle_quads([0; 4]) }).all()
    }

    /// The base in a lane, where the guess [`Affine::holds`].
    pub fn base_in(&self, lane: u32) -> I32<'b> {
        self.base.extract(if self.guess.run == self.base.builder().lanes() { 0 } else { lane & !3 })
    }
}

/// The terms of a value that is a sum of other values, each with its constant factor.
fn terms(b: &Builder, op: &Op) -> Option<SmallVec<[(Value, i32); 2]>> {
    Some(match *op {
        Op::Binary(Binary::IAdd, x, y) => smallvec![(x, 1), (y, 1)],
        Op::Binary(Binary::ISub, x, y) => smallvec![(x, 1), (y, -1)],
        Op::Binary(Binary::IMul, x, y) | Op::Binary(Binary::IMul, y, x)
            if let Some(factor) = b.constant_bits(y) =>
        {
            smallvec![(x, factor as i32)]
        }
        Op::Binary(Binary::Shl, x, y) => smallvec![(x, 1i32.wrapping_shl(b.constant_bits(y)?))],
        _ => return None,
    })
}

fn add_steps(sum: &mut [i32], steps: &[i32], factor: i32) {
    sum.iter_mut().zip(steps).for_each(|(sum, step)| *sum = sum.wrapping_add(step.wrapping_mul(factor)));
}

/// Takes the constants that differ by lane out of a sum: what is left, and their total for each lane.
fn peel<'b>(value: I32<'b>, fuel: &mut u32) -> (I32<'b>, Vec<i32>) {
    let b = value.builder();
    let (op, mut steps) = (b.op(value.value()), vec![0; b.lanes() as usize]);
    if let Op::ConstLanes(bits) = op {
        return (b.i32(0), bits.iter().map(|&bits| bits as i32).collect());
    }
    let Some(terms) = terms(b, &op).filter(|_| *fuel > 0 && !b.is_surely_uniform(value.value())) else {
        return (value, steps);
    };
    *fuel -= 1;
    let peel_term = |(term, factor): (Value, i32)| {
        let (rest, own) = peel(I32::from_value(b, term), fuel);
        add_steps(&mut steps, &own, factor);
        match factor {
            1 => rest,
            -1 => 0 - rest,
            _ => rest * factor,
        }
    };
    (terms.into_iter().map(peel_term).reduce(|sum, term| sum + term).unwrap_or(value), steps)
}

/// It emits nothing, as it also looks into branches that have ended.
fn guess(b: &Builder, value: Value, fuel: &mut u32) -> Guess {
    if b.is_surely_uniform(value) {
        return Guess::level(b.lanes());
    }
    let Some(left) = fuel.checked_sub(1) else { return Guess::level(1) };
    *fuel = left;
    let (mut of, is_integer) = (|operand| guess(b, operand, fuel), b.type_of(value) == I32::TYPE);
    let (mut steps, mut run) = (vec![0; b.lanes() as usize], b.lanes());
    match b.op(value) {
        Op::ConstLanes(bits) if is_integer => steps = bits.iter().map(|&bits| bits as i32).collect(),
        ref op if let Some(terms) = terms(b, op) => {
            for (term, factor) in terms {
                let term = of(term);
                add_steps(&mut steps, &term.steps, factor);
                run = run.min(term.run);
            }
        }
        // An index is seldom at the bound that it is clamped to, and a loop moves all lanes on alike.
        Op::Binary(Binary::SMin | Binary::SMax | Binary::UMin | Binary::UMax, x, y)
        | Op::Select(_, x, y)
        | Op::Phi { then: x, otherwise: y }
            if is_integer =>
        {
            let (x, y) = (of(x), of(y));
            return Guess { run: x.run.min(y.run), ..if x.steps.is_empty() { y } else { x } };
        }
        Op::LoopPhi { first, .. } if is_integer => return of(first),
        Op::LoopPhi { first, .. } => run = of(first).equal_run(),
        Op::ConstLanes(_) | Op::LoadRuns(..) | Op::Join(_) => run = 1,
        op => op.for_each_operand(|operand| {
            if run > 1 {
                run = run.min(of(operand).equal_run());
            }
        }),
    }
    if steps.iter().all(|&step| step == 0) { Guess::level(run) } else { Guess { steps, run } }
}

#[cfg(test)]
mod tests {
    use quadrille_ir::Memory;

    use super::*;

    #[test]
    fn rows_of_an_unknown_width_are_runs_with_their_own_bases() {
        let b = Builder::new(8);
        let [start, width] = [0u32, 4].map(|at| (b.args() + at).load::<I32>(Memory::Fixed));
        let (x, y) = (start + b.lanes_i32(|lane| lane as i32 % 4), b.lanes_i32(|lane| lane as i32 / 4));

        let known = Affine::of((y * 100 + x - 1) << 2);
        assert_eq!((known.guess.run, &known.guess.steps[..]), (8, &[0, 4, 8, 12, 400, 404, 408, 412][..]));
        assert!(b.is_surely_uniform(known.base.value()));

        let unknown = Guess::of(y * width + x.min(width));
        assert_eq!((unknown.run, &unknown.steps[..]), (4, &[0, 1, 2, 3, 0, 1, 2, 3][..]));
        assert_eq!(Guess::of(x * x).run, 1);
    }
}
