//! Display lists and evaluators.

use crate::compat::{Axis, Command, Evaluation, GridAxis, Number, list_offsets};
use crate::dispatch::arguments::*;

fn axis<T: Number>(start: T, end: T, stride: i32, order: i32) -> Axis {
    Axis { domain: [start.float(), end.float()], stride, order }
}

fn grid<T: Number>(segments: i32, start: T, end: T) -> GridAxis {
    GridAxis { segments, domain: [start.float(), end.float()] }
}

unsafe fn points<'a, T>(at: *const T, count: usize) -> Result<&'a [T]> {
    input(at, count.try_into().map_err(|_| error!(INVALID_VALUE, "the points span {count} values"))?)
}

fn evaluate(gl: &mut Gl, evaluation: Evaluation) -> Result {
    gl.issue(Ok(Command::Evaluate(evaluation)))
}

entry_points! {
    gl;

    glGenLists(range) => gl.generate_lists(range);
    glDeleteLists(first, range) => gl.delete_lists(first, range);
    glIsList(name) => Ok(gl.is_list(name).into());
    #[unlisted] glNewList(name, mode) => gl.new_list(name, mode);
    #[unlisted] glEndList() => gl.end_list();
    glListBase(base) => done!(gl.compat.lists.base = base);
    #[vertex] glCallList(name) => gl.issue(Ok(Command::CallList(name)));
    #[vertex] glCallLists(count, kind, at) => {
        let at = Pointer::new(at);
        gl.issue(list_offsets(count, kind, |bytes| at.bytes(0..bytes)).map(Command::CallLists))
    };

    glMap1f | glMap1d(target, start, end, stride, order, at) =>
        gl.set_map(target, &[axis(start, end, stride, order)], |count| points(at, count));
    glMap2f | glMap2d(target, u1, u2, u_stride, u_order, v1, v2, v_stride, v_order, at) => {
        let axes = [axis(u1, u2, u_stride, u_order), axis(v1, v2, v_stride, v_order)];
        gl.set_map(target, &axes, |count| points(at, count))
    };
    glGetMapfv | glGetMapiv | glGetMapdv(target, name, out) => put(out, gl.map(target, name)?);
    glGetnMapfv | glGetnMapiv | glGetnMapdv(target, name, room, out) => put_within(out, room, gl.map(target, name)?);
    glMapGrid1f | glMapGrid1d(segments, start, end) =>
        gl.compat.evaluators.set_grid(&[grid(segments, start, end)]);
    glMapGrid2f | glMapGrid2d(columns, u1, u2, rows, v1, v2) =>
        gl.compat.evaluators.set_grid(&[grid(columns, u1, u2), grid(rows, v1, v2)]);
    #[vertex] glEvalCoord1f | glEvalCoord1d(u) => evaluate(gl, Evaluation::At(0, [u.float(), 0.0]));
    #[vertex] glEvalCoord1fv | glEvalCoord1dv(at) => evaluate(gl, Evaluation::At(0, [first(at)?.float(), 0.0]));
    #[vertex] glEvalCoord2f | glEvalCoord2d(u, v) => evaluate(gl, Evaluation::At(1, [u.float(), v.float()]));
    #[vertex] glEvalCoord2fv | glEvalCoord2dv(at) =>
        evaluate(gl, Evaluation::At(1, array(at)?.map(Number::float)));
    #[vertex] glEvalPoint1(column) => evaluate(gl, Evaluation::OnGrid(0, [column, 0]));
    #[vertex] glEvalPoint2(column, row) => evaluate(gl, Evaluation::OnGrid(1, [column, row]));
    glEvalMesh1(mode, first, last) => gl.evaluate_mesh(mode, first..=last, None);
    glEvalMesh2(mode, left, right, bottom, top) => gl.evaluate_mesh(mode, left..=right, Some(bottom..=top));
}
