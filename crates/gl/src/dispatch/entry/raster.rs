//! The viewport, tests, blending, masks, clear values and hints.

use quadrille_types::{DepthBias, SampleCoverage};

use crate::dispatch::arguments::*;
use crate::state::raster::saturate;
use crate::translate::enums::Named;

entry_points! {
    gl;

    glViewport(x, y, width, height) => {
        let viewport = rectangle(x, y, width, height)?;
        gl.follow_window([viewport.width, viewport.height]);
        done!(gl.raster_mut().set_viewport(viewport))
    };
    glScissor(x, y, width, height) => done!(gl.raster_mut().scissor = rectangle(x, y, width, height)?);
    glDepthRangef(near, far) => done!(gl.raster_mut().depth_range = [near, far].map(saturate));
    glCullFace(face) => done!(gl.raster_mut().cull = Named::parse(face)?);
    glFrontFace(winding) => done!(gl.raster_mut().front_face = Named::parse(winding)?);
    glLineWidth(width) => gl.raster_mut().set_line_width(width);
    glPolygonOffset(factor, units) => done!(gl.raster_mut().depth_bias = DepthBias { factor, units });
    glSampleCoverage(share, invert) =>
        done!(gl.raster_mut().coverage = SampleCoverage { share: saturate(share), invert: invert != 0 });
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
    glBlendEquation(both) => gl.raster_mut().set_blend_equations(both, both);
    glBlendEquationSeparate(color, alpha) => gl.raster_mut().set_blend_equations(color, alpha);
    glBlendFunc(source, destination) =>
        gl.raster_mut().set_blend_factors([source, destination], [source, destination]);
    glBlendFuncSeparate(source, destination, source_alpha, destination_alpha) =>
        gl.raster_mut().set_blend_factors([source, destination], [source_alpha, destination_alpha]);
    glBlendColor(red, green, blue, alpha) => done!(gl.raster_mut().blend_color = [red, green, blue, alpha]);
    glColorMask(red, green, blue, alpha) =>
        done!(gl.raster_mut().color_mask = [red, green, blue, alpha].map(|write| write != 0));
    glClearColor(red, green, blue, alpha) => done!(gl.raster.clear_color = [red, green, blue, alpha]);
    glClearDepthf(depth) => done!(gl.raster.clear_depth = saturate(depth));
    glClearStencil(stencil) => done!(gl.raster.clear_stencil = stencil);
    glHint(target, mode) => gl.raster.set_hint(target, mode);
}
