//! The vertices that a geometry shader emits.

use quadrille_ir::{Bool, Builder, I32, Memory, Ptr};

use super::Outputs;
use super::lowering::{Lowering, Result, Words};

/// One call of `EmitVertex` or `EmitStreamVertex`.
#[derive(Clone, Debug)]
pub struct EmittedVertex<'b> {
    pub outputs: Outputs<'b>,
    pub stream: u8,
    /// How many vertices each lane emitted before. In `lanes`, this is less than the shader's maximum.
    pub index: I32<'b>,
    /// Whether it is the first, or the first since an `EndPrimitive`.
    pub starts_strip: Bool<'b>,
    /// The lanes that emit it.
    pub lanes: Bool<'b>,
}

/// What each lane has emitted so far. It is kept in memory, so that no control flow has to merge it.
#[derive(Clone, Copy)]
pub(super) struct Emitter<'a, 'b> {
    count: Ptr<'b>,
    /// The count at the last `EndPrimitive`.
    strip_start: Ptr<'b>,
    max_vertices: u32,
    emit: &'a dyn Fn(&EmittedVertex<'b>),
}

impl<'a, 'b> Emitter<'a, 'b> {
    pub fn new(b: &'b Builder, max_vertices: u32, emit: &'a dyn Fn(&EmittedVertex<'b>)) -> Self {
        let [count, strip_start] = std::array::from_fn(|_| {
            let row = b.scratch(4 * b.lanes());
            row.store_lanes(b.i32(0), None);
            row
        });
        Self { count, strip_start, max_vertices, emit }
    }

    pub fn count(&self) -> I32<'b> {
        self.count.load_lanes(Memory::Changing)
    }
}

impl Lowering<'_, '_> {
    #[inline(never)]
    pub fn emit_vertex(&mut self, stream: u8) -> Result<Words> {
        if let Some(emitter) = self.emitter {
            let index = emitter.count();
            let lanes = self.running_live() & index.lt(emitter.max_vertices as i32);
            let starts_strip = index.eq(emitter.strip_start.load_lanes::<I32>(Memory::Changing));
            self.b.scoped(|| {
                (emitter.emit)(&EmittedVertex { outputs: self.outputs(), stream, index, starts_strip, lanes })
            });
            emitter.count.store_lanes(index + 1, Some(lanes));
        }
        self.visit(self.linked.output_slots + self.module.globals.len() as u32).map(|()| Words::new())
    }

    #[inline(never)]
    pub fn end_primitive(&self) -> Words {
        if let Some(emitter) = self.emitter {
            emitter.strip_start.store_lanes(emitter.count(), Some(self.running_live()));
        }
        Words::new()
    }
}
