//! Viewports, points, lines and polygons, tests, blending, masks, clear values and hints.

use std::ops::Range;

use quadrille_types::{Color, DepthBias, SampleCoverage};

use crate::dispatch::arguments::*;
use crate::state::raster::{Viewports, saturate};
use crate::translate::enums::Named;

fn set_line_width(gl: &mut Gl, width: f32) -> Result {
    let forward_compatible = gl.options.forward_compatible;
    gl.raster_mut().set_line_width(width, forward_compatible)
}

unsafe fn set_point_parameters<T: Copy>(
    gl: &mut Gl,
    name: u32,
    values: *const T,
    convert: fn(T) -> f32,
) -> Result {
    if name == POINT_DISTANCE_ATTENUATION {
        return done!(gl.raster_mut().point.attenuation = array(values)?.map(convert));
    }
    gl.raster_mut().set_point_parameter(name, convert(first(values)?))
}

/// Changes `count` viewports, with `N` values for each.
unsafe fn set_viewports<T, const N: usize>(
    gl: &mut Gl,
    first: u32,
    count: i32,
    values: *const T,
    change: impl FnOnce(&mut Viewports, Range<usize>, &[[T; N]]) -> Result,
) -> Result {
    let viewports = &mut gl.raster_mut().viewports;
    let which = viewports.select(first, count)?;
    change(viewports, which, input(values.cast(), count)?)
}

entry_points! {
    gl;

    glViewport(x, y, width, height) => {
        let viewport = rectangle(x, y, width, height)?;
        gl.follow_window([viewport.width, viewport.height]);
        done!(gl.raster_mut().viewports.set_all_areas(viewport))
    };
    glViewportArrayv(first, count, areas) => set_viewports(gl, first, count, areas, Viewports::set_areas);
    glViewportIndexedfv(index, area) => set_viewports(gl, index, 1, area, Viewports::set_areas);
    glViewportIndexedf(index, x, y, width, height) =>
        set_viewports(gl, index, 1, [x, y, width, height].as_ptr(), Viewports::set_areas);

    glScissor(x, y, width, height) => done!(gl.raster_mut().viewports.set_all_scissors(rectangle(x, y, width, height)?));
    glScissorArrayv(first, count, boxes) => set_viewports(gl, first, count, boxes, Viewports::set_scissors);
    glScissorIndexedv(index, scissor) => set_viewports(gl, index, 1, scissor, Viewports::set_scissors);
    glScissorIndexed(index, x, y, width, height) =>
        set_viewports(gl, index, 1, [x, y, width, height].as_ptr(), Viewports::set_scissors);

    glDepthRange | glDepthRangef(near, far) => done!(gl.raster_mut().viewports.set_all_depth_ranges([near as f32, far as f32]));
    glDepthRangex(near, far) => done!(gl.raster_mut().viewports.set_all_depth_ranges([near.into(), far.into()]));
    glDepthRangeArrayv(first, count, ranges) => set_viewports(gl, first, count, ranges, Viewports::set_depth_ranges);
    #[unlisted] glDepthRangeArrayfvOES(first, count, ranges) =>
        set_viewports(gl, first, count, ranges, Viewports::set_depth_ranges);
    glDepthRangeIndexed | glDepthRangeIndexedfOES(index, near, far) =>
        set_viewports(gl, index, 1, [near, far].as_ptr(), Viewports::set_depth_ranges);

    glClipControl(origin, depth) => gl.raster_mut().set_clip_control(origin, depth);
    glProvokingVertex(mode) => done!(gl.raster_mut().provoking_vertex = Named::parse(mode)?);
    glShadeModel(model) => gl.raster_mut().set_shade_model(model);
    glClampColor(target, mode) => gl.raster_mut().set_color_clamp(target, mode);

    glPointSize(size) => gl.raster_mut().set_point_size(size);
    glPointSizex(size) => gl.raster_mut().set_point_size(size.into());
    glPointParameterf(name, value) => gl.raster_mut().set_point_parameter(name, value);
    glPointParameterx(name, value) => gl.raster_mut().set_point_parameter(name, value.into());
    glPointParameteri(name, value) => gl.raster_mut().set_point_parameter(name, value as f32);
    glPointParameterfv(name, values) => set_point_parameters(gl, name, values, |value| value);
    glPointParameterxv(name, values) => set_point_parameters(gl, name, values, f32::from);
    glPointParameteriv(name, values) => set_point_parameters(gl, name, values, |value| value as f32);
    glLineWidth(width) => set_line_width(gl, width);
    glLineWidthx(width) => set_line_width(gl, width.into());
    glLineStipple(factor, pattern) => done!(gl.raster_mut().set_line_stipple(factor, pattern));
    glPolygonMode(face, mode) => gl.raster_mut().set_polygon_mode(face, mode);
    glCullFace(face) => done!(gl.raster_mut().cull = Named::parse(face)?);
    glFrontFace(winding) => done!(gl.raster_mut().front_face = Named::parse(winding)?);
    glPolygonOffset | glPolygonOffsetx(factor, units) =>
        done!(gl.raster_mut().depth_bias = DepthBias { factor: factor.into(), units: units.into(), clamp: 0.0 });
    glPolygonOffsetClamp(factor, units, clamp) => done!(gl.raster_mut().depth_bias = DepthBias { factor, units, clamp });

    glMinSampleShading(share) => done!(gl.raster_mut().min_sample_shading = saturate(share));
    glSampleMaski(word, mask) => gl.raster_mut().set_sample_mask(word, mask);
    glSampleCoveragex(share, invert) =>
        done!(gl.raster_mut().coverage = SampleCoverage { share: saturate(share.into()), invert: invert != 0 });
    glSampleCoverage(share, invert) =>
        done!(gl.raster_mut().coverage = SampleCoverage { share: saturate(share), invert: invert != 0 });
    glAlphaFunc(compare, reference) => gl.raster_mut().set_alpha_test(compare, reference);
    glAlphaFuncx(compare, reference) => gl.raster_mut().set_alpha_test(compare, reference.into());
    glDepthFunc(compare) => done!(gl.raster_mut().depth.compare = Named::parse(compare)?);
    glDepthMask(write) => done!(gl.raster_mut().depth.write = write != 0);
    glStencilFunc(compare, reference, mask) =>
        gl.raster_mut().set_stencil_test(FRONT_AND_BACK, compare, reference, mask);
    glStencilFuncSeparate(face, compare, reference, mask) =>
        gl.raster_mut().set_stencil_test(face, compare, reference, mask);
    glStencilOp(fail, depth_fail, pass) =>
        gl.raster_mut().set_stencil_operations(FRONT_AND_BACK, [fail, depth_fail, pass]);
    glStencilOpSeparate(face, fail, depth_fail, pass) =>
        gl.raster_mut().set_stencil_operations(face, [fail, depth_fail, pass]);
    glStencilMask(mask) => gl.raster_mut().set_stencil_mask(FRONT_AND_BACK, mask);
    glStencilMaskSeparate(face, mask) => gl.raster_mut().set_stencil_mask(face, mask);
    glBlendEquation(both) => gl.raster_mut().set_blend_equation(None, both);
    glBlendEquationi(buffer, both) => gl.raster_mut().set_blend_equation(Some(buffer), both);
    glBlendEquationSeparate(color, alpha) => gl.raster_mut().set_blend_equations(None, color, alpha);
    glBlendEquationSeparatei(buffer, color, alpha) => gl.raster_mut().set_blend_equations(Some(buffer), color, alpha);
    glBlendFunc(source, destination) =>
        gl.raster_mut().set_blend_factors(None, [source, destination], [source, destination]);
    glBlendFunci(buffer, source, destination) =>
        gl.raster_mut().set_blend_factors(Some(buffer), [source, destination], [source, destination]);
    glBlendFuncSeparate(source, destination, source_alpha, destination_alpha) =>
        gl.raster_mut().set_blend_factors(None, [source, destination], [source_alpha, destination_alpha]);
    glBlendFuncSeparatei(buffer, source, destination, source_alpha, destination_alpha) =>
        gl.raster_mut().set_blend_factors(Some(buffer), [source, destination], [source_alpha, destination_alpha]);
    // A tile is drawn by one worker, in order, so each blend already sees those before it.
    glBlendBarrier() => Ok(());
    glBlendColor(red, green, blue, alpha) => done!(gl.raster_mut().blend_color = [red, green, blue, alpha]);
    glColorMask(red, green, blue, alpha) =>
        done!(gl.raster_mut().color_mask.fill([red, green, blue, alpha].map(|write| write != 0)));
    glColorMaski(buffer, red, green, blue, alpha) => gl.raster_mut().set_color_mask(buffer, [red, green, blue, alpha]);
    glLogicOp(op) => done!(gl.raster_mut().logic_op = Named::parse(op)?);
    glEnablei(name, index) => done!(*gl.indexed_capability(name, index)? = true);
    glDisablei(name, index) => done!(*gl.indexed_capability(name, index)? = false);
    glIsEnabledi(name, index) => Ok((*gl.indexed_capability(name, index)?).into());

    glClearColor | glClearColorx(red, green, blue, alpha) =>
        done!(gl.raster.clear_color = Color::Float([red, green, blue, alpha].map(f32::from)));
    glClearColorIiEXT(red, green, blue, alpha) => done!(gl.raster.clear_color = Color::Sint([red, green, blue, alpha]));
    glClearColorIuiEXT(red, green, blue, alpha) => done!(gl.raster.clear_color = Color::Uint([red, green, blue, alpha]));
    glClearDepthf(depth) => done!(gl.raster.clear_depth = saturate(depth));
    glClearDepth(depth) => done!(gl.raster.clear_depth = saturate(depth as f32));
    glClearDepthx(depth) => done!(gl.raster.clear_depth = saturate(depth.into()));
    glClearIndex(index) => done!(gl.raster.clear_index = index);
    glIndexMask(mask) => done!(gl.raster.index_mask = mask);
    glClearStencil(stencil) => done!(gl.raster.clear_stencil = stencil);
    glHint(target, mode) => gl.raster.set_hint(target, mode);
}
