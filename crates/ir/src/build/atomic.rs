//! Memory that other threads use too. Each operation here touches nothing for the lanes outside its mask,
//! whose offsets may be anything, and takes the others in order, lowest first.

use super::{Bool, Builder, F32, Handle, I32, Ptr, Word};
use crate::{Memory, Op, Type, Width};

/// What an atomic operation makes of the word in memory and its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atomic {
    Add,
    SMin,
    SMax,
    UMin,
    UMax,
    And,
    Or,
    Xor,
    Exchange,
}

impl Atomic {
    fn apply<'b>(self, old: I32<'b>, value: I32<'b>) -> I32<'b> {
        match self {
            Atomic::Add => old + value,
            Atomic::SMin => old.min(value),
            Atomic::SMax => old.max(value),
            Atomic::UMin => old.umin(value),
            Atomic::UMax => old.umax(value),
            Atomic::And => old & value,
            Atomic::Or => old | value,
            Atomic::Xor => old ^ value,
            Atomic::Exchange => value,
        }
    }

    /// The operand that changes nothing.
    fn identity(self) -> Option<i32> {
        match self {
            Atomic::Add | Atomic::UMax | Atomic::Or | Atomic::Xor => Some(0),
            Atomic::UMin | Atomic::And => Some(-1),
            Atomic::SMin => Some(i32::MAX),
            Atomic::SMax => Some(i32::MIN),
            Atomic::Exchange => None,
        }
    }
}

impl<'b> Ptr<'b> {
    /// Changes the word at each lane's offset in bytes, which must be aligned, with no other thread coming
    /// between. Gives the old words, and zero outside the mask.
    pub fn atomic(self, op: Atomic, offsets: I32<'b>, value: I32<'b>, mask: Bool<'b>) -> I32<'b> {
        self.update_lanes(op, offsets, value, mask, Ptr::update_atomically)
    }

    /// As [`Ptr::atomic`], and faster, for memory that no other thread uses.
    pub fn atomic_unshared(self, op: Atomic, offsets: I32<'b>, value: I32<'b>, mask: Bool<'b>) -> I32<'b> {
        self.update_lanes(op, offsets, value, mask, |word, op, value| {
            let old = word.load(Memory::Changing);
            word.store(op.apply(old, value));
            old
        })
    }

    /// As [`Ptr::atomic`], storing the value where the word is the expected one.
    pub fn compare_exchange(
        self,
        offsets: I32<'b>,
        expected: I32<'b>,
        value: I32<'b>,
        mask: Bool<'b>,
    ) -> I32<'b> {
        self.builder().map_lanes(mask, [offsets, expected, value], |[offset, expected, value]| {
            (self + offset).compare_exchange_word(expected, value)
        })
    }

    /// Stores the low bits of each lane at its offset in bytes.
    pub fn scatter_narrow(self, offsets: I32<'b>, value: I32<'b>, mask: Bool<'b>, width: Width) {
        let b = self.builder();
        b.for_each_lane(mask, [offsets, value], |_, [offset, value]| {
            b.emit(Op::StoreNarrow((self + offset).address(), value.value(), width), Type::Void);
        });
    }

    /// Stores the lanes in the mask in consecutive words.
    pub fn store_lanes_exactly<T: Word<'b>>(self, value: T, mask: Bool<'b>) {
        let b = self.builder();
        let words = match T::TYPE {
            Type::I32 => I32::from_value(b, value.value()),
            _ => F32::from_value(b, value.value()).to_bits(),
        };
        b.scoped(|| {
            b.branch(
                mask.all(),
                || self.store_lanes(value, None),
                || b.for_each_lane(mask, [words], |bytes, [word]| (self + bytes).store(word)),
            );
        });
    }

    fn update_lanes(
        self,
        op: Atomic,
        offsets: I32<'b>,
        value: I32<'b>,
        mask: Bool<'b>,
        update: impl Fn(Ptr<'b>, Atomic, I32<'b>) -> I32<'b>,
    ) -> I32<'b> {
        let b = self.builder();
        let Some(identity) = op.identity().filter(|_| b.is_surely_uniform(offsets.value())) else {
            return b.map_lanes(mask, [offsets, value], |[offset, value]| update(self + offset, op, value));
        };
        // All lanes want one word, as they do of a counter. Their operands are combined first, so that the
        // threads contend for it once.
        b.scoped(|| {
            let (total, old) = (b.var(identity), b.var(0));
            let before = b.staged_results();
            b.for_each_lane_in_scope(mask, [value], |bytes, [value]| {
                (before + bytes).store(total.get());
                total.set(op.apply(total.get(), value));
            });
            b.when(mask.any(), || old.set(update(self + offsets, op, total.get())));
            mask.select(op.apply(old.get(), before.load_lanes(Memory::Changing)), 0)
        })
    }

    fn compare_exchange_word(self, expected: I32<'b>, value: I32<'b>) -> I32<'b> {
        let (address, expected, value) = (self.address(), expected.value(), value.value());
        self.builder().make(Op::CompareExchange { address, expected, value })
    }

    fn update_atomically(self, op: Atomic, value: I32<'b>) -> I32<'b> {
        let b = self.builder();
        match op {
            Atomic::Add => b.make(Op::AtomicAdd(self.address(), value.value())),
            Atomic::Exchange => b.make(Op::Exchange(self.address(), value.value())),
            _ => b.scoped(|| {
                let found = b.var(self.load::<I32>(Memory::Changing));
                b.repeat(|| {
                    let (old, new) = (found.get(), op.apply(found.get(), value));
                    // Most minima and maxima change nothing, and then need not own the cache line.
                    b.when(new.ne(old), || found.set(self.compare_exchange_word(old, new)));
                    b.keep_going(found.get().ne(old));
                });
                found.get()
            }),
        }
    }
}

/// The most operands that go lane by lane.
const STAGED_OPERANDS: u32 = 3;

impl Builder {
    /// See [`Op::Fence`].
    pub fn fence(&self) {
        self.emit(Op::Fence, Type::Void);
    }

    /// A row of lanes in the scratch, which is valid until the next operation that goes lane by lane.
    fn staged(&self, row: u32) -> Ptr<'_> {
        let stride = 4 * self.lanes;
        let start =
            self.staging.get_or_init(|| self.scratch(stride * (STAGED_OPERANDS + 1)).address().offset);
        self.make::<Ptr>(Op::Scratch) + *start + row * stride
    }

    fn staged_results(&self) -> Ptr<'_> {
        self.staged(STAGED_OPERANDS)
    }

    /// Gives what `body` makes of the operands in each lane of the mask, and zero in the others.
    fn map_lanes<'b, const N: usize>(
        &'b self,
        mask: Bool<'b>,
        operands: [I32<'b>; N],
        body: impl Fn([I32<'b>; N]) -> I32<'b>,
    ) -> I32<'b> {
        let results = self.staged_results();
        self.for_each_lane(mask, operands, |bytes, operands| (results + bytes).store(body(operands)));
        mask.select(results.load_lanes::<I32>(Memory::Changing), 0)
    }

    /// Runs `body` for each lane in the mask, on four times its number and its operands as uniform values.
    fn for_each_lane<'b, const N: usize>(
        &'b self,
        mask: Bool<'b>,
        operands: [I32<'b>; N],
        body: impl Fn(I32<'b>, [I32<'b>; N]),
    ) {
        self.scoped(|| self.for_each_lane_in_scope(mask, operands, body));
    }

    /// As [`Builder::for_each_lane`], with the caller's variables.
    fn for_each_lane_in_scope<'b, const N: usize>(
        &'b self,
        mask: Bool<'b>,
        operands: [I32<'b>; N],
        body: impl Fn(I32<'b>, [I32<'b>; N]),
    ) {
        let rows: [Option<Ptr>; N] = std::array::from_fn(|row| {
            let staged = (!self.is_surely_uniform(operands[row].value())).then(|| self.staged(row as u32));
            staged.inspect(|staged| staged.store_lanes(operands[row], None))
        });
        for first in (0..self.lanes).step_by(32) {
            let upper = if first + 16 < self.lanes { mask.mask_bits(first + 16) << 16 } else { self.i32(0) };
            let left = self.var(mask.mask_bits(first) | upper);
            self.repeat(|| {
                self.keep_going(left.get().ne(0));
                let bytes = (left.get().trailing_zeros() + first as i32) << 2;
                left.set(left.get() & (left.get() - 1));
                let load =
                    |row: usize| rows[row].map_or(operands[row], |row| (row + bytes).load(Memory::Changing));
                body(bytes, std::array::from_fn(load));
            });
        }
    }
}
