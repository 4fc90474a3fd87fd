//! Immediate mode: `glBegin`, `glEnd` and the conventional attributes.

use crate::compat::{Command, Number, floats, normalized, packed, slot};
use crate::dispatch::arguments::*;

entry_points! {
    gl;

    #[vertex] glBegin(mode) => gl.begin(mode);
    #[vertex] glEnd() => gl.end();
    #[vertex] glPrimitiveRestartNV() => gl.issue(Ok(Command::Restart));
    #[vertex] glArrayElement(index) => gl.specify_element(index);
    #[vertex] glRects | glRecti | glRectf | glRectd(left, bottom, right, top) =>
        gl.rectangle([left, bottom].map(Number::float), [right, top].map(Number::float));
    #[vertex] glRectsv | glRectiv | glRectfv | glRectdv(from, to) =>
        gl.rectangle(array(from)?.map(Number::float), array(to)?.map(Number::float));

    #[vertex] glVertex2s | glVertex2i | glVertex2f | glVertex2d(x, y) =>
        gl.specify_floats(slot::POSITION, floats([x, y]));
    #[vertex] glVertex2sv | glVertex2iv | glVertex2fv | glVertex2dv(at) =>
        gl.specify_floats(slot::POSITION, floats(array::<_, 2>(at)?));
    #[vertex] glVertex3s | glVertex3i | glVertex3f | glVertex3d(x, y, z) =>
        gl.specify_floats(slot::POSITION, floats([x, y, z]));
    #[vertex] glVertex3sv | glVertex3iv | glVertex3fv | glVertex3dv(at) =>
        gl.specify_floats(slot::POSITION, floats(array::<_, 3>(at)?));
    #[vertex] glVertex4s | glVertex4i | glVertex4f | glVertex4d(x, y, z, w) =>
        gl.specify_floats(slot::POSITION, floats([x, y, z, w]));
    #[vertex] glVertex4sv | glVertex4iv | glVertex4fv | glVertex4dv(at) =>
        gl.specify_floats(slot::POSITION, floats(array::<_, 4>(at)?));
    #[vertex] glVertexP2ui(kind, word) => gl.specify_floats(slot::POSITION, packed(kind, word, 2, false)?);
    #[vertex] glVertexP2uiv(kind, at) =>
        gl.specify_floats(slot::POSITION, packed(kind, first(at)?, 2, false)?);
    #[vertex] glVertexP3ui(kind, word) => gl.specify_floats(slot::POSITION, packed(kind, word, 3, false)?);
    #[vertex] glVertexP3uiv(kind, at) =>
        gl.specify_floats(slot::POSITION, packed(kind, first(at)?, 3, false)?);
    #[vertex] glVertexP4ui(kind, word) => gl.specify_floats(slot::POSITION, packed(kind, word, 4, false)?);
    #[vertex] glVertexP4uiv(kind, at) =>
        gl.specify_floats(slot::POSITION, packed(kind, first(at)?, 4, false)?);

    #[vertex] glNormal3b | glNormal3s | glNormal3i | glNormal3f | glNormal3d | glNormal3x(x, y, z) =>
        gl.specify_floats(slot::NORMAL, normalized([x, y, z]));
    #[vertex] glNormal3bv | glNormal3sv | glNormal3iv | glNormal3fv | glNormal3dv(at) =>
        gl.specify_floats(slot::NORMAL, normalized(array::<_, 3>(at)?));
    #[vertex] glNormalP3ui(kind, word) => gl.specify_floats(slot::NORMAL, packed(kind, word, 3, true)?);
    #[vertex] glNormalP3uiv(kind, at) => gl.specify_floats(slot::NORMAL, packed(kind, first(at)?, 3, true)?);

    #[vertex] glColor3b | glColor3ub | glColor3s | glColor3us | glColor3i | glColor3ui | glColor3f
        | glColor3d(r, g, b) => gl.specify_floats(slot::COLOR, normalized([r, g, b]));
    #[vertex] glColor3bv | glColor3ubv | glColor3sv | glColor3usv | glColor3iv | glColor3uiv | glColor3fv
        | glColor3dv(at) => gl.specify_floats(slot::COLOR, normalized(array::<_, 3>(at)?));
    #[vertex] glColor4b | glColor4ub | glColor4s | glColor4us | glColor4i | glColor4ui | glColor4f | glColor4d
        | glColor4x(r, g, b, a) => gl.specify_floats(slot::COLOR, normalized([r, g, b, a]));
    #[vertex] glColor4bv | glColor4ubv | glColor4sv | glColor4usv | glColor4iv | glColor4uiv | glColor4fv
        | glColor4dv(at) => gl.specify_floats(slot::COLOR, normalized(array::<_, 4>(at)?));
    #[vertex] glColorP3ui(kind, word) => gl.specify_floats(slot::COLOR, packed(kind, word, 3, true)?);
    #[vertex] glColorP3uiv(kind, at) => gl.specify_floats(slot::COLOR, packed(kind, first(at)?, 3, true)?);
    #[vertex] glColorP4ui(kind, word) => gl.specify_floats(slot::COLOR, packed(kind, word, 4, true)?);
    #[vertex] glColorP4uiv(kind, at) => gl.specify_floats(slot::COLOR, packed(kind, first(at)?, 4, true)?);
    #[vertex] glSecondaryColor3b | glSecondaryColor3ub | glSecondaryColor3s | glSecondaryColor3us
        | glSecondaryColor3i | glSecondaryColor3ui | glSecondaryColor3f | glSecondaryColor3d(r, g, b) =>
        gl.specify_floats(slot::SECONDARY_COLOR, normalized([r, g, b]));
    #[vertex] glSecondaryColor3bv | glSecondaryColor3ubv | glSecondaryColor3sv | glSecondaryColor3usv
        | glSecondaryColor3iv | glSecondaryColor3uiv | glSecondaryColor3fv | glSecondaryColor3dv(at) =>
        gl.specify_floats(slot::SECONDARY_COLOR, normalized(array::<_, 3>(at)?));
    #[vertex] glSecondaryColorP3ui(kind, word) =>
        gl.specify_floats(slot::SECONDARY_COLOR, packed(kind, word, 3, true)?);
    #[vertex] glSecondaryColorP3uiv(kind, at) =>
        gl.specify_floats(slot::SECONDARY_COLOR, packed(kind, first(at)?, 3, true)?);

    #[vertex] glTexCoord1s | glTexCoord1i | glTexCoord1f | glTexCoord1d(s) =>
        gl.specify_floats(slot::TEX_COORD, floats([s]));
    #[vertex] glTexCoord1sv | glTexCoord1iv | glTexCoord1fv | glTexCoord1dv(at) =>
        gl.specify_floats(slot::TEX_COORD, floats(array::<_, 1>(at)?));
    #[vertex] glTexCoord2s | glTexCoord2i | glTexCoord2f | glTexCoord2d(s, t) =>
        gl.specify_floats(slot::TEX_COORD, floats([s, t]));
    #[vertex] glTexCoord2sv | glTexCoord2iv | glTexCoord2fv | glTexCoord2dv(at) =>
        gl.specify_floats(slot::TEX_COORD, floats(array::<_, 2>(at)?));
    #[vertex] glTexCoord3s | glTexCoord3i | glTexCoord3f | glTexCoord3d(s, t, r) =>
        gl.specify_floats(slot::TEX_COORD, floats([s, t, r]));
    #[vertex] glTexCoord3sv | glTexCoord3iv | glTexCoord3fv | glTexCoord3dv(at) =>
        gl.specify_floats(slot::TEX_COORD, floats(array::<_, 3>(at)?));
    #[vertex] glTexCoord4s | glTexCoord4i | glTexCoord4f | glTexCoord4d(s, t, r, q) =>
        gl.specify_floats(slot::TEX_COORD, floats([s, t, r, q]));
    #[vertex] glTexCoord4sv | glTexCoord4iv | glTexCoord4fv | glTexCoord4dv(at) =>
        gl.specify_floats(slot::TEX_COORD, floats(array::<_, 4>(at)?));
    #[vertex] glTexCoordP1ui(kind, word) => gl.specify_floats(slot::TEX_COORD, packed(kind, word, 1, false)?);
    #[vertex] glTexCoordP1uiv(kind, at) =>
        gl.specify_floats(slot::TEX_COORD, packed(kind, first(at)?, 1, false)?);
    #[vertex] glTexCoordP2ui(kind, word) => gl.specify_floats(slot::TEX_COORD, packed(kind, word, 2, false)?);
    #[vertex] glTexCoordP2uiv(kind, at) =>
        gl.specify_floats(slot::TEX_COORD, packed(kind, first(at)?, 2, false)?);
    #[vertex] glTexCoordP3ui(kind, word) => gl.specify_floats(slot::TEX_COORD, packed(kind, word, 3, false)?);
    #[vertex] glTexCoordP3uiv(kind, at) =>
        gl.specify_floats(slot::TEX_COORD, packed(kind, first(at)?, 3, false)?);
    #[vertex] glTexCoordP4ui(kind, word) => gl.specify_floats(slot::TEX_COORD, packed(kind, word, 4, false)?);
    #[vertex] glTexCoordP4uiv(kind, at) =>
        gl.specify_floats(slot::TEX_COORD, packed(kind, first(at)?, 4, false)?);

    #[vertex] glMultiTexCoord1s | glMultiTexCoord1i | glMultiTexCoord1f | glMultiTexCoord1d(unit, s) =>
        gl.specify_coordinates(unit, floats([s]));
    #[vertex] glMultiTexCoord1sv | glMultiTexCoord1iv | glMultiTexCoord1fv | glMultiTexCoord1dv(unit, at) =>
        gl.specify_coordinates(unit, floats(array::<_, 1>(at)?));
    #[vertex] glMultiTexCoord2s | glMultiTexCoord2i | glMultiTexCoord2f | glMultiTexCoord2d(unit, s, t) =>
        gl.specify_coordinates(unit, floats([s, t]));
    #[vertex] glMultiTexCoord2sv | glMultiTexCoord2iv | glMultiTexCoord2fv | glMultiTexCoord2dv(unit, at) =>
        gl.specify_coordinates(unit, floats(array::<_, 2>(at)?));
    #[vertex] glMultiTexCoord3s | glMultiTexCoord3i | glMultiTexCoord3f | glMultiTexCoord3d(unit, s, t, r) =>
        gl.specify_coordinates(unit, floats([s, t, r]));
    #[vertex] glMultiTexCoord3sv | glMultiTexCoord3iv | glMultiTexCoord3fv | glMultiTexCoord3dv(unit, at) =>
        gl.specify_coordinates(unit, floats(array::<_, 3>(at)?));
    #[vertex] glMultiTexCoord4s | glMultiTexCoord4i | glMultiTexCoord4f | glMultiTexCoord4d
        | glMultiTexCoord4x(unit, s, t, r, q) => gl.specify_coordinates(unit, floats([s, t, r, q]));
    #[vertex] glMultiTexCoord4sv | glMultiTexCoord4iv | glMultiTexCoord4fv | glMultiTexCoord4dv(unit, at) =>
        gl.specify_coordinates(unit, floats(array::<_, 4>(at)?));
    #[vertex] glMultiTexCoordP1ui(unit, kind, word) =>
        gl.specify_coordinates(unit, packed(kind, word, 1, false)?);
    #[vertex] glMultiTexCoordP1uiv(unit, kind, at) =>
        gl.specify_coordinates(unit, packed(kind, first(at)?, 1, false)?);
    #[vertex] glMultiTexCoordP2ui(unit, kind, word) =>
        gl.specify_coordinates(unit, packed(kind, word, 2, false)?);
    #[vertex] glMultiTexCoordP2uiv(unit, kind, at) =>
        gl.specify_coordinates(unit, packed(kind, first(at)?, 2, false)?);
    #[vertex] glMultiTexCoordP3ui(unit, kind, word) =>
        gl.specify_coordinates(unit, packed(kind, word, 3, false)?);
    #[vertex] glMultiTexCoordP3uiv(unit, kind, at) =>
        gl.specify_coordinates(unit, packed(kind, first(at)?, 3, false)?);
    #[vertex] glMultiTexCoordP4ui(unit, kind, word) =>
        gl.specify_coordinates(unit, packed(kind, word, 4, false)?);
    #[vertex] glMultiTexCoordP4uiv(unit, kind, at) =>
        gl.specify_coordinates(unit, packed(kind, first(at)?, 4, false)?);

    #[vertex] glFogCoordf | glFogCoordd(distance) => gl.specify_floats(slot::FOG_COORD, floats([distance]));
    #[vertex] glFogCoordfv | glFogCoorddv(at) =>
        gl.specify_floats(slot::FOG_COORD, floats(array::<_, 1>(at)?));
    #[vertex] glIndexub | glIndexs | glIndexi | glIndexf | glIndexd(index) =>
        gl.specify_floats(slot::INDEX, floats([index]));
    #[vertex] glIndexubv | glIndexsv | glIndexiv | glIndexfv | glIndexdv(at) =>
        gl.specify_floats(slot::INDEX, floats(array::<_, 1>(at)?));
    #[vertex] glEdgeFlag(flag) => gl.specify_floats(slot::EDGE_FLAG, floats([flag]));
    #[vertex] glEdgeFlagv(at) => gl.specify_floats(slot::EDGE_FLAG, floats(array::<_, 1>(at)?));
}
