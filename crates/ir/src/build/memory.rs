//! Addresses, loads and stores.

use std::ops;

use super::{Bool, Builder, Handle, I32, IntoHandle, Word};
use crate::{Address, Binary, Memory, Op, Texels, Type, Value};

/// A uniform address. Adding a constant emits nothing.
#[derive(Clone, Copy)]
pub struct Ptr<'b> {
    builder: &'b Builder,
    address: Address,
}

impl std::fmt::Debug for Ptr<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "v{}{:+}", self.address.base.0, self.address.offset)
    }
}

impl<'b> Handle<'b> for Ptr<'b> {
    const TYPE: Type = Type::Ptr;

    fn from_value(builder: &'b Builder, base: Value) -> Self {
        Self { builder, address: Address { base, offset: 0 } }
    }

    fn value(self) -> Value {
        let Address { base, offset } = self.address;
        assert!(offset >= 0, "a negative offset can only be part of a load or a store");
        if offset == 0 {
            return base;
        }
        self.builder.emit(Op::Binary(Binary::PtrAdd, base, self.builder.i32(offset).value()), Type::Ptr)
    }

    fn builder(self) -> &'b Builder {
        self.builder
    }
}

impl<'b> IntoHandle<'b> for Ptr<'b> {
    type Handle = Self;

    fn into_handle(self, _: &'b Builder) -> Self {
        self
    }
}

macro_rules! add_constant {
    ($($integer:ty),*) => {$(
        impl ops::Add<$integer> for Ptr<'_> {
            type Output = Self;

            fn add(mut self, bytes: $integer) -> Self {
                self.address.offset += i32::try_from(bytes).expect("an offset is below 2^31");
                self
            }
        }
    )*};
}

add_constant!(i32, u32, usize);

/// Adds a uniform, unsigned count of bytes.
impl<'b> ops::Add<I32<'b>> for Ptr<'b> {
    type Output = Self;

    fn add(mut self, bytes: I32<'b>) -> Self {
        let constant = bytes.as_const().filter(|&bytes| bytes >= 0);
        if let Some(offset) = constant.and_then(|bytes| self.address.offset.checked_add(bytes)) {
            self.address.offset = offset;
        } else {
            let sum = Op::Binary(Binary::PtrAdd, self.address.base, bytes.value());
            self.address.base = self.builder.emit(sum, Type::Ptr);
        }
        self
    }
}

impl<'b> Ptr<'b> {
    pub fn builder(self) -> &'b Builder {
        self.builder
    }

    pub fn address(self) -> Address {
        self.address
    }

    /// One uniform F32, I32 or Ptr.
    pub fn load<T: Handle<'b>>(self, memory: Memory) -> T {
        self.builder.make(Op::Load(self.address, memory))
    }

    /// Stores one uniform F32, I32 or Ptr.
    pub fn store(self, value: impl IntoHandle<'b>) {
        self.builder.emit(Op::Store(self.address, value.into_handle(self.builder).value()), Type::Void);
    }

    /// All lanes, from consecutive words.
    pub fn load_lanes<T: Word<'b>>(self, memory: Memory) -> T {
        self.builder.load_runs(&[self], memory)
    }

    /// Stores the lanes in the mask, or all, in consecutive words.
    pub fn store_lanes(self, value: impl Word<'b>, mask: Option<Bool<'b>>) {
        self.builder.store_runs(&[self], value, mask);
    }

    /// See [`Op::StoreCompressed`].
    pub fn store_compressed(self, value: impl Word<'b>, mask: Bool<'b>) {
        let op = Op::StoreCompressed { address: self.address, value: value.value(), mask: mask.value() };
        self.builder.emit(op, Type::Void);
    }

    /// One word at each lane's offset in bytes.
    pub fn gather<T: Word<'b>>(self, offsets: I32<'b>, memory: Memory) -> T {
        let [word] = self.gather_words(offsets, memory);
        word
    }

    /// 1, 2 or 4 consecutive words at each lane's offset in bytes.
    pub fn gather_words<T: Word<'b>, const N: usize>(self, offsets: I32<'b>, memory: Memory) -> [T; N] {
        let op = Op::Gather { address: self.address, offsets: offsets.value(), words: N as u8, memory };
        self.results(op)
    }

    /// See [`Op::Footprint`].
    pub fn footprint<const N: usize>(
        self,
        pitch: I32<'b>,
        position: I32<'b>,
        texels: Texels,
    ) -> [I32<'b>; N] {
        let (steps, position) = ((pitch << 16 | 1).value(), position.value());
        self.results(Op::Footprint { address: self.address, steps, position, texels })
    }

    /// See [`Op::Table`].
    pub fn table<T: Word<'b>, const N: usize>(self, index: I32<'b>, per_quad: bool) -> [T; N] {
        self.results(Op::Table { address: self.address, index: index.value(), words: N as u8, per_quad })
    }

    fn results<T: Word<'b>, const N: usize>(self, op: Op) -> [T; N] {
        let first: T = self.builder.make(op);
        let word = |i| self.builder.make(Op::Word(first.value(), i as u8));
        std::array::from_fn(|i| if i == 0 { first } else { word(i) })
    }

    /// See [`Op::Scatter`].
    pub fn scatter(self, offsets: I32<'b>, value: impl Word<'b>, mask: Bool<'b>) {
        let (offsets, value, mask) = (offsets.value(), value.value(), mask.value());
        self.builder.emit(Op::Scatter { address: self.address, offsets, value, mask }, Type::Void);
    }
}

impl Builder {
    /// The kernel's first parameter.
    pub fn args(&self) -> Ptr<'_> {
        self.make(Op::Args)
    }

    /// Sets aside scratch memory, aligned to 64 bytes.
    pub fn scratch(&self, bytes: u32) -> Ptr<'_> {
        let start = self.function.borrow().scratch_bytes;
        self.function.borrow_mut().scratch_bytes = start + bytes.next_multiple_of(64);
        self.make::<Ptr>(Op::Scratch) + start
    }

    /// A constant table, aligned to 64 bytes. Equal tables are stored once.
    pub fn data(&self, words: &[u32]) -> Ptr<'_> {
        let start = *self.tables.borrow_mut().entry(words.into()).or_insert_with(|| {
            let data = &mut self.function.borrow_mut().data;
            let start = data.len().next_multiple_of(16);
            data.resize(start, 0);
            data.extend_from_slice(words);
            start
        });
        self.make::<Ptr>(Op::Data) + start * 4
    }

    /// See [`Op::LoadRuns`].
    pub fn load_runs<'b, T: Word<'b>>(&'b self, runs: &[Ptr<'b>], memory: Memory) -> T {
        self.make(Op::LoadRuns(runs.iter().map(|run| run.address).collect(), memory))
    }

    /// See [`Op::StoreRuns`].
    pub fn store_runs<'b>(&'b self, runs: &[Ptr<'b>], value: impl Word<'b>, mask: Option<Bool<'b>>) {
        let runs = runs.iter().map(|run| run.address).collect();
        self.emit(Op::StoreRuns { runs, value: value.value(), mask: mask.map(Bool::value) }, Type::Void);
    }
}
