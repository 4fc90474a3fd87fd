//! Draws from arrays.

use quadrille_types::IndexType;

use crate::dispatch::arguments::*;
use crate::translate::draw::{Commands, Vertices};
use crate::translate::enums::Named;

unsafe fn indexed(kind: u32, indices: *const c_void, base_vertex: i32) -> Result<Vertices> {
    Ok(Vertices::Indexed {
        index_type: Named::parse(kind)?,
        at: Pointer::new(indices),
        skipped: 0,
        base_vertex,
    })
}

fn from(first: i32) -> Result<Vertices> {
    natural(first, "the first vertex").map(Vertices::From)
}

fn check_range(start: u32, end: u32) -> Result {
    ensure!(start <= end, INVALID_VALUE, "the range of indices ends before it starts");
    Ok(())
}

/// Wrong enumerants are reported before wrong pointers. Without `bases` each draw's base vertex is 0.
unsafe fn multi_draw_elements(
    gl: &mut Gl,
    [mode, kind]: [u32; 2],
    (counts, indices, bases): (*const i32, *const *const c_void, Option<*const i32>),
    draws: i32,
) -> Result {
    gl.topology(mode)?;
    IndexType::parse(kind)?;
    let (indices, bases) = (input(indices, draws)?, bases.map(|bases| input(bases, draws)).transpose()?);
    gl.multi_draw(mode, input(counts, draws)?, |i| {
        indexed(kind, indices[i], bases.map_or(0, |bases| bases[i]))
    })
}

entry_points! {
    gl;

    #[draw] glDrawArrays(mode, first, count) => gl.draw(mode, from(first)?, count, 1);
    #[draw] glDrawArraysInstanced(mode, first, count, instances) => gl.draw(mode, from(first)?, count, instances);
    #[draw] glDrawElements(mode, count, kind, indices) => gl.draw(mode, indexed(kind, indices, 0)?, count, 1);
    #[draw] glDrawElementsBaseVertex(mode, count, kind, indices, base) =>
        gl.draw(mode, indexed(kind, indices, base)?, count, 1);
    #[draw] glDrawElementsInstanced(mode, count, kind, indices, instances) =>
        gl.draw(mode, indexed(kind, indices, 0)?, count, instances);
    #[draw] glDrawElementsInstancedBaseVertex(mode, count, kind, indices, instances, base) =>
        gl.draw(mode, indexed(kind, indices, base)?, count, instances);
    #[draw] glDrawArraysInstancedBaseInstance(mode, first, count, instances, first_instance) =>
        gl.draw_instances(mode, from(first)?, count, instances, first_instance);
    #[draw] glDrawElementsInstancedBaseInstance(mode, count, kind, indices, instances, first_instance) =>
        gl.draw_instances(mode, indexed(kind, indices, 0)?, count, instances, first_instance);
    #[draw] glDrawElementsInstancedBaseVertexBaseInstance(mode, count, kind, indices, instances, base, first_instance) =>
        gl.draw_instances(mode, indexed(kind, indices, base)?, count, instances, first_instance);
    #[draw] glDrawArraysIndirect(mode, at) => gl.draw_indirect(mode, None, Commands::one(Pointer::new(at)));
    #[draw] glDrawElementsIndirect(mode, kind, at) => gl.draw_indirect(mode, Some(kind), Commands::one(Pointer::new(at)));
    #[draw] glMultiDrawArraysIndirect(mode, at, count, stride) =>
        gl.draw_indirect(mode, None, Commands { at: Pointer::new(at), count, stride, count_at: None });
    #[draw] glMultiDrawElementsIndirect(mode, kind, at, count, stride) =>
        gl.draw_indirect(mode, Some(kind), Commands { at: Pointer::new(at), count, stride, count_at: None });
    #[draw] glMultiDrawArraysIndirectCountARB(mode, at, count_at, count, stride) =>
        gl.draw_indirect(mode, None, Commands { at: Pointer::new(at), count, stride, count_at: Some(count_at) });
    #[draw] glMultiDrawElementsIndirectCountARB(mode, kind, at, count_at, count, stride) =>
        gl.draw_indirect(mode, Some(kind), Commands { at: Pointer::new(at), count, stride, count_at: Some(count_at) });
    #[draw] glDrawRangeElements(mode, start, end, count, kind, indices) => {
        check_range(start, end)?;
        gl.draw(mode, indexed(kind, indices, 0)?, count, 1)
    };
    #[draw] glDrawRangeElementsBaseVertex(mode, start, end, count, kind, indices, base) => {
        check_range(start, end)?;
        gl.draw(mode, indexed(kind, indices, base)?, count, 1)
    };
    #[draw] glMultiDrawArrays(mode, firsts, counts, draws) => {
        let firsts = input(firsts, draws)?;
        gl.multi_draw(mode, input(counts, draws)?, |i| from(firsts[i]))
    };
    #[draw] glMultiDrawElements(mode, counts, kind, indices, draws) =>
        multi_draw_elements(gl, [mode, kind], (counts, indices, None), draws);
    #[draw] glMultiDrawElementsBaseVertex(mode, counts, kind, indices, draws, bases) =>
        multi_draw_elements(gl, [mode, kind], (counts, indices, Some(bases)), draws);
    #[unlisted] glPrimitiveRestartIndex | glPrimitiveRestartIndexNV(index) => done!(gl.raster.restart_index = index);
}
