//! The compute kernel: runs a row of workgroups, one after another.

use quadrille_ir::{Bool, Builder, Function, I32, optimise};
use quadrille_shader::hir::BuiltinVariable;
use quadrille_shader::{Effects, Program, Stage};
use quadrille_types::Backend;

use super::abi::ComputeArgs;
use super::access::{bindings, field, fixed, fixed_words, lane_index};
use crate::lower::{self, Bindings, Cost, Input, Limits, LowerError, Workgroup};
use crate::region::{Region, Sharing};
use crate::sampler::SamplerKey;
use crate::workgroup::{self, Marks};

/// How the invocations of a compute shader are laid on the lanes.
#[derive(Clone, Copy, Debug)]
pub struct WorkgroupShape {
    size: [u32; 3],
    pub lanes: u32,
    /// The invocations of one workgroup in a step.
    width: u32,
    /// The workgroups that share each step.
    pub groups: u32,
    /// From one's shared variables to the next one's, in bytes.
    shared_stride: u32,
}

impl WorkgroupShape {
    pub fn new(program: &Program, cost: Cost, backend: Backend) -> Self {
        let size = program.workgroup_size().unwrap_or([1; 3]);
        let (invocations, register) = (size.iter().product::<u32>(), backend.register_lanes());
        // Where loops read memory, it counts for more that a step lies in one row than that it has two registers.
        let keeps_rows = program.shared_words > 0 || cost.loops_over_memory || !cost.has_loops;
        let lanes = match super::vertex_lanes(cost, backend) {
            _ if cost.spins => register,
            lanes if keeps_rows && !size[0].is_multiple_of(lanes) && size[0].is_multiple_of(register) => {
                register
            }
            lanes => lanes,
        };
        // An invocation that has taken a lock must not wait for the lanes beside it to take it too.
        let (width, groups) =
            if cost.spins { (1, 1) } else { (invocations.min(lanes), (lanes / invocations).max(1)) };
        Self { size, lanes, width, groups, shared_stride: 4 * program.shared_words }
    }

    pub fn invocations(&self) -> u32 {
        self.size.iter().product()
    }

    fn steps(&self) -> u32 {
        self.invocations().div_ceil(self.width)
    }

    /// What [`ComputeArgs::shared`] points to.
    pub fn shared_bytes(&self) -> u32 {
        (self.groups * self.shared_stride).next_multiple_of(4 * self.lanes)
    }

    /// Which of the workgroups of a step a lane belongs to. Idle lanes repeat the last.
    fn group_of(&self, lane: u32) -> u32 {
        (lane / self.width).min(self.groups - 1)
    }
}

pub(super) fn build(
    program: &Program,
    samplers: &[SamplerKey],
    shape: WorkgroupShape,
    limits: Limits,
) -> Result<Function, LowerError> {
    let b = &Builder::new(shape.lanes);
    let (args, steps) = (b.args(), shape.steps());
    let marks =
        (steps > 1 && program.effects(Stage::Compute).contains(Effects::BARRIERS)).then(|| Marks::new(b));
    let marked_step = marks.map(Marks::step);
    let start = fixed(field!(args, ComputeArgs, shared));
    let workgroup = Workgroup {
        shared: Region { start, size: b.u32(shape.shared_bytes()), sharing: Sharing::Workgroup },
        offsets: by_lane(b, |lane| shape.group_of(lane) * shape.shared_stride),
        marks,
    };
    let bindings = Bindings {
        workgroup: Some(workgroup),
        ..bindings(field!(args, ComputeArgs, shader), samplers, limits)
    };

    let [x, y, z] = fixed_words::<I32, 3>(field!(args, ComputeArgs, first));
    let (x, end, mut result) = (b.var(x), x + fixed::<I32>(field!(args, ComputeArgs, count)), Ok(()));
    b.repeat(|| {
        b.keep_going(x.get().lt(end));
        let group = [x.get(), y, z];
        let mut run = |step: I32<'_>| {
            b.when(step.eq(0) & (shape.shared_stride > 0), || clear(workgroup.shared));
            let invocations = Invocations::new(shape, step, group, end);
            let input = |input| invocations.input(input);
            result = lower::lower(b, program, Stage::Compute, &bindings, invocations.live, &input).map(drop);
        };
        match marked_step {
            Some(step) => run(step),
            None if steps == 1 => run(b.i32(0)),
            None => {
                let step = b.var(0);
                b.repeat(|| {
                    b.keep_going(step.get().lt(steps as i32));
                    run(step.get());
                    step.set(step.get() + 1);
                });
            }
        }
        marks.inspect(|marks| marks.barrier());
        x.set(x.get() + shape.groups as i32);
    });
    result?;
    if marks.is_some() { workgroup::split(b.finish(), steps) } else { Ok(optimise(b.finish())) }
}

/// Shared variables start as zero, so that no workgroup depends on which one its thread ran before.
fn clear(shared: Region<'_>) {
    let b = shared.start.builder();
    let at = b.var(0);
    b.repeat(|| {
        b.keep_going(at.get().lt(shared.size));
        (shared.start + at.get()).store_lanes(b.i32(0), None);
        at.set(at.get() + 4 * b.lanes() as i32);
    });
}

/// A constant that is uniform if it can be.
fn by_lane(b: &Builder, of_lane: impl Fn(u32) -> u32) -> I32<'_> {
    let is_uniform = (1..b.lanes()).all(|lane| of_lane(lane) == of_lane(0));
    if is_uniform { b.u32(of_lane(0)) } else { b.lanes_i32(|lane| of_lane(lane) as i32) }
}

/// A number for each lane: a multiple of `span`, plus a constant below `span`. It keeps that form through
/// divisions where it can, so that accesses to memory can be seen to follow a pattern.
#[derive(Clone)]
struct Number<'b> {
    start: I32<'b>,
    lanes: Vec<u32>,
    span: u32,
}

impl<'b> Number<'b> {
    fn value(&self) -> I32<'b> {
        self.start + by_lane(self.start.builder(), |lane| self.lanes[lane as usize])
    }

    /// The quotient and the remainder, where the number and the divisor are at most 1024.
    fn divide(self, divisor: u32) -> (Self, I32<'b>) {
        let b = self.start.builder();
        let divide = |x: I32<'b>| match divisor.is_power_of_two() {
            true => (x >> divisor.ilog2() as i32, x & (divisor - 1) as i32),
            false => {
                let quotient = (x * (1u32 << 20).div_ceil(divisor) as i32) >> 20;
                (quotient, x - quotient * divisor as i32)
            }
        };
        let whole = |start| Self { start, lanes: vec![0; self.lanes.len()], span: 1 };
        if self.span.is_multiple_of(divisor) || self.start.as_const() == Some(0) {
            let lanes = self.lanes.iter().map(|lane| lane / divisor).collect();
            let quotient = Self { start: divide(self.start).0, lanes, span: self.span.div_ceil(divisor) };
            (quotient, by_lane(b, |lane| self.lanes[lane as usize] % divisor))
        } else if divisor.is_multiple_of(self.span) {
            let (quotient, start) = divide(self.start);
            (whole(quotient), Self { start, ..self }.value())
        } else {
            let (quotient, remainder) = divide(self.value());
            (whole(quotient), remainder)
        }
    }
}

/// Which invocation each lane of a step is.
struct Invocations<'b> {
    size: [u32; 3],
    live: Bool<'b>,
    index: I32<'b>,
    local: [I32<'b>; 3],
    group: [I32<'b>; 3],
}

impl<'b> Invocations<'b> {
    /// `group` is the step's first workgroup, and `end` the column after the last that is run.
    fn new(shape: WorkgroupShape, step: I32<'b>, mut group: [I32<'b>; 3], end: I32<'b>) -> Self {
        let (b, size, width) = (step.builder(), shape.size, shape.width);
        let lanes = (0..shape.lanes).map(|lane| lane % width).collect();
        let number = Number { start: step * width as i32, lanes, span: width };
        let (index, zero) = (number.value(), b.i32(0));
        let local = match size {
            [_, 1, 1] => [index, zero, zero],
            [columns, _, 1] => {
                let (y, x) = number.divide(columns);
                [x, y.value(), zero]
            }
            [columns, rows, _] => {
                let (row, x) = number.divide(columns);
                let (z, y) = row.divide(rows);
                [x, y, z.value()]
            }
        };
        group[0] += by_lane(b, |lane| shape.group_of(lane));
        let mut live = b.bool(true);
        if shape.groups * width < shape.lanes {
            live &= lane_index(b).lt((shape.groups * width) as i32);
        }
        if shape.groups > 1 {
            live &= group[0].lt(end);
        }
        if !shape.invocations().is_multiple_of(width) {
            live &= index.lt(shape.invocations() as i32);
        }
        Self { size, live, index, local, group }
    }

    fn input(&self, input: Input) -> I32<'b> {
        let b = self.index.builder();
        let Input::Builtin(variable, word) = input else { return b.i32(0) };
        let axis = word as usize;
        match variable {
            BuiltinVariable::NumWorkGroups => fixed(field!(b.args(), ComputeArgs, workgroups) + 4 * axis),
            BuiltinVariable::WorkGroupId => self.group[axis],
            BuiltinVariable::LocalInvocationId => self.local[axis],
            BuiltinVariable::GlobalInvocationId => {
                self.group[axis] * self.size[axis] as i32 + self.local[axis]
            }
            BuiltinVariable::LocalInvocationIndex => self.index,
            _ => b.i32(0),
        }
    }
}
