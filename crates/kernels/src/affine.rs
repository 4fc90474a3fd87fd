//! Guessing how an index or an offset differs from lane to lane.
//!
//! A value is split into a base and a constant step for each lane. Their sum is always the value; that the base
//! is the same in neighbouring lanes is only a guess, which the kernel tests. Where the optimiser can prove it, the
//! test folds away and the address is computed in scalars.

use quadrille_ir::{Binary, Bool, Builder, Handle, I32, Op, Value};

/// How many instructions are looked at for one value.
const FUEL: u32 = 200;

/// `base + steps[lane]`.
#[derive(Clone, Debug)]
pub(crate) struct Affine<'b> {
    pub base: I32<'b>,
    /// Empty if all are zero.
    pub steps: Vec<i32>,
    /// The base is likely to be the same in each run of this many lanes, a power of two.
    pub run: u32,
}

impl<'b> Affine<'b> {
    pub fn of(value: I32<'b>) -> Self {
        split(value.builder(), value.value(), &mut { FUEL })
    }

    pub fn is_likely_uniform(&self) -> bool {
        self.steps.is_empty() && self.run == self.base.builder().lanes()
    }

    pub fn step(&self, lane: u32) -> i32 {
        self.steps.get(lane as usize).copied().unwrap_or(0)
    }

    /// The value, computed anew.
    pub fn sum(&self) -> I32<'b> {
        self.base + self.base.builder().lanes_i32(|lane| self.step(lane))
    }

    /// Whether the guess holds, for all lanes or else for each quad.
    pub fn holds(&self) -> Bool<'b> {
        let is_whole = self.run == self.base.builder().lanes();
        self.base.eq(if is_whole { self.base.extract(0) } else { self.base.swizzle_quads([0; 4]) }).all()
    }

    /// The base in a lane, where the guess [`Affine::holds`].
    pub fn base_in(&self, lane: u32) -> I32<'b> {
        self.base.extract(if self.run == self.base.builder().lanes() { 0 } else { lane & !3 })
    }

    fn opaque(base: I32<'b>, run: u32) -> Self {
        Self { base, steps: Vec::new(), run }
    }

    /// The runs in which the whole value is likely to be the same.
    fn equal_run(&self) -> u32 {
        let is_level = |run: &[i32]| run.iter().all(|&step| step == run[0]);
        let runs = std::iter::successors(Some(self.run), |run| Some(run / 2)).take_while(|&run| run > 1);
        runs.into_iter().find(|&run| self.steps.chunks(run as usize).all(is_level)).unwrap_or(1)
    }

    /// `value`, taken to have the same steps.
    fn guess_for(self, value: I32<'b>) -> Self {
        if self.steps.is_empty() {
            return Self::opaque(value, self.run);
        }
        Self { base: value - value.builder().lanes_i32(|lane| self.step(lane)), ..self }
    }
}

fn split<'b>(b: &'b Builder, value: Value, fuel: &mut u32) -> Affine<'b> {
    // Only the runs of a value of another type are of use.
    let (whole, lanes) = (I32::from_value(b, value), b.lanes());
    if b.is_surely_uniform(value) {
        return Affine::opaque(whole, lanes);
    }
    let Some(left) = fuel.checked_sub(1) else { return Affine::opaque(whole, 1) };
    *fuel = left;
    let mut of = |operand| split(b, operand, fuel);
    let is_integer = b.type_of(value) == I32::TYPE;
    let with_steps = |base, run, step: &dyn Fn(u32) -> i32| {
        let steps: Vec<_> = (0..lanes).map(step).collect();
        Affine { base, steps: if steps.iter().all(|&step| step == 0) { Vec::new() } else { steps }, run }
    };
    let scaled = |a: Affine<'b>, factor: i32| match a.steps.is_empty() {
        true => Affine::opaque(whole, a.run),
        false => with_steps(a.base * factor, a.run, &|lane| a.step(lane).wrapping_mul(factor)),
    };
    match b.op(value) {
        Op::ConstLanes(bits) if is_integer => with_steps(b.i32(0), lanes, &|lane| bits[lane as usize] as i32),
        Op::Binary(op @ (Binary::IAdd | Binary::ISub), x, y) => {
            let (x, y) = (of(x), of(y));
            let run = x.run.min(y.run);
            match op {
                _ if x.steps.is_empty() && y.steps.is_empty() => Affine::opaque(whole, run),
                Binary::IAdd => with_steps(x.base + y.base, run, &|i| x.step(i).wrapping_add(y.step(i))),
                _ => with_steps(x.base - y.base, run, &|i| x.step(i).wrapping_sub(y.step(i))),
            }
        }
        Op::Binary(Binary::IMul, x, y) | Op::Binary(Binary::IMul, y, x)
            if let Some(factor) = b.constant_bits(y) =>
        {
            scaled(of(x), factor as i32)
        }
        Op::Binary(Binary::Shl, x, y) if let Some(count) = b.constant_bits(y) => {
            scaled(of(x), 1i32.wrapping_shl(count))
        }
        // An index is seldom at the bound that it is clamped to, and a loop moves all lanes on alike.
        Op::Binary(Binary::SMin | Binary::SMax | Binary::UMin | Binary::UMax, x, y)
        | Op::Select(_, x, y)
        | Op::Phi { then: x, otherwise: y }
            if is_integer =>
        {
            let (x, y) = (of(x), of(y));
            let run = x.run.min(y.run);
            Affine { run, ..if x.steps.is_empty() { y } else { x } }.guess_for(whole)
        }
        Op::LoopPhi { first, .. } if is_integer => of(first).guess_for(whole),
        Op::LoopPhi { first, .. } => Affine::opaque(whole, of(first).equal_run()),
        Op::ConstLanes(_) | Op::LoadRuns(..) | Op::Join(_) => Affine::opaque(whole, 1),
        op if op.is_store() => Affine::opaque(whole, 1),
        op => {
            let mut run = lanes;
            op.for_each_operand(|operand| {
                if run > 1 {
                    run = run.min(of(operand).equal_run());
                }
            });
            Affine::opaque(whole, run)
        }
    }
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
        assert_eq!((known.run, &known.steps[..]), (8, &[0, 4, 8, 12, 400, 404, 408, 412][..]));
        assert!(b.is_surely_uniform(known.base.value()));

        let unknown = Affine::of(y * width + x.min(width));
        assert_eq!((unknown.run, &unknown.steps[..]), (4, &[0, 1, 2, 3, 0, 1, 2, 3][..]));
        assert_eq!(Affine::of(x * x).run, 1);
    }
}
