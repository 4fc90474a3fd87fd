//! Matrices, lighting, fog, texture environments and generated coordinates.

use crate::compat::{Matrix, Number, Parameter, floats};
use crate::dispatch::arguments::*;
use crate::dispatch::parameter_length;

unsafe fn matrix<T: Number>(at: *const T) -> Result<Matrix> {
    Ok(Matrix::from_elements(array(at)?.map(T::float)))
}

fn scalar<T: Number>(name: u32, value: T) -> Result<Parameter> {
    Parameter::new(name, &[value])
}

unsafe fn vector<T: Number>(name: u32, at: *const T) -> Result<Parameter> {
    Parameter::new(name, input(at, parameter_length(name) as i32)?)
}

entry_points! {
    gl;

    glMatrixMode(mode) => gl.set_matrix_mode(mode);
    glPushMatrix() => gl.push_matrix();
    glPopMatrix() => gl.pop_matrix();
    glLoadIdentity() => gl.load_matrix(&Matrix::IDENTITY);
    glLoadMatrixf | glLoadMatrixd | glLoadMatrixx(at) => gl.load_matrix(&matrix(at)?);
    glMultMatrixf | glMultMatrixd | glMultMatrixx(at) => gl.multiply_matrix(&matrix(at)?);
    glLoadTransposeMatrixf | glLoadTransposeMatrixd(at) => gl.load_matrix(&matrix(at)?.transpose());
    glMultTransposeMatrixf | glMultTransposeMatrixd(at) => gl.multiply_matrix(&matrix(at)?.transpose());
    glTranslatef | glTranslated | glTranslatex(x, y, z) =>
        gl.multiply_matrix(&Matrix::translation([x, y, z].map(Number::float)));
    glScalef | glScaled | glScalex(x, y, z) =>
        gl.multiply_matrix(&Matrix::scaling([x, y, z].map(Number::float)));
    glRotatef | glRotated | glRotatex(degrees, x, y, z) =>
        gl.multiply_matrix(&Matrix::rotation(degrees.float(), [x, y, z].map(Number::float)));
    glFrustum | glFrustumf | glFrustumx(left, right, bottom, top, near, far) =>
        gl.frustum([left, right, bottom, top, near, far].map(Number::double));
    glOrtho | glOrthof | glOrthox(left, right, bottom, top, near, far) =>
        gl.orthographic([left, right, bottom, top, near, far].map(Number::double));
    glClipPlane | glClipPlanef | glClipPlanex(plane, at) =>
        gl.set_clip_plane(plane, floats(array::<_, 4>(at)?));
    glGetClipPlane | glGetClipPlanef | glGetClipPlanex(plane, out) => put(out, gl.clip_plane(plane)?);

    glLightf | glLighti | glLightx(light, name, value) => gl.set_light(light, scalar(name, value)?);
    glLightfv | glLightiv | glLightxv(light, name, at) => gl.set_light(light, vector(name, at)?);
    glGetLightfv | glGetLightiv | glGetLightxv(light, name, out) => put(out, gl.light(light, name)?);
    glLightModelf | glLightModeli | glLightModelx(name, value) => gl.set_light_model(scalar(name, value)?);
    glLightModelfv | glLightModeliv | glLightModelxv(name, at) => gl.set_light_model(vector(name, at)?);
    #[vertex] glMaterialf | glMateriali | glMaterialx(face, name, value) =>
        gl.specify_material(face, scalar(name, value));
    #[vertex] glMaterialfv | glMaterialiv | glMaterialxv(face, name, at) =>
        gl.specify_material(face, vector(name, at));
    glGetMaterialfv | glGetMaterialiv | glGetMaterialxv(face, name, out) => put(out, gl.material(face, name)?);
    glColorMaterial(face, name) => gl.set_color_material(face, name);

    glFogf | glFogi | glFogx(name, value) => gl.set_fog(scalar(name, value)?);
    glFogfv | glFogiv | glFogxv(name, at) => gl.set_fog(vector(name, at)?);

    glTexEnvf | glTexEnvi | glTexEnvx(target, name, value) =>
        gl.set_texture_environment(target, scalar(name, value)?);
    glTexEnvfv | glTexEnviv | glTexEnvxv(target, name, at) =>
        gl.set_texture_environment(target, vector(name, at)?);
    glGetTexEnvfv | glGetTexEnviv(target, name, out) => put(out, gl.texture_environment(target, name)?);
    glGetTexEnvxv(target, name, out) => match name {
        TEXTURE_ENV_COLOR | RGB_SCALE | ALPHA_SCALE => put(out, gl.texture_environment(target, name)?),
        // Enumerants are not scaled.
        _ => put(out.cast::<i32>(), gl.texture_environment(target, name)?),
    };
    glGetFixedv(name, out) => put(out, gl.get(name)?);
    glTexGenf | glTexGeni | glTexGend(coordinate, name, value) =>
        gl.set_generator(coordinate, scalar(name, value)?);
    glTexGenfv | glTexGeniv | glTexGendv(coordinate, name, at) =>
        gl.set_generator(coordinate, vector(name, at)?);
    glGetTexGenfv | glGetTexGeniv | glGetTexGendv(coordinate, name, out) =>
        put(out, gl.generator(coordinate, name)?);
}
