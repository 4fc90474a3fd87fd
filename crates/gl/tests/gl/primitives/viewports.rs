use super::*;

/// A vertex shader that covers its viewport. `more` is added to `main`.
fn covering(more: &str) -> String {
    format!(
        "#extension GL_ARB_shader_viewport_layer_array : require
        void main() {{
            gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0);
            {more}
        }}"
    )
}

#[test]
fn each_viewport_has_its_own_area_and_scissor() {
    let _context = open_core();
    let fragment = "out vec4 color; void main() { color = vec4(gl_ViewportIndex) / 255.0; }";
    stages(
        &[(VERTEX_SHADER, &covering("gl_ViewportIndex = 14 + gl_InstanceID;")), (FRAGMENT_SHADER, fragment)],
        &[],
    );
    unsafe {
        glViewportArrayv(14, 2, [0.0, 0.0, 2.0, 1.0, 0.75, 2.0, 2.5, 2.0].as_ptr());
        glScissorIndexed(15, 0, 3, 4, 1);
        glEnablei(SCISSOR_TEST, 15);
        glDrawArraysInstanced(TRIANGLES, 0, 3, 2);
    }
    assert_eq!(picture(), [".##.", "....", "....", "##.."]);
    assert_eq!([pixel(0, 0), pixel(1, 3)], [[14; 4], [15; 4]]);
}

#[test]
fn the_provoking_vertex_chooses_the_viewport() {
    for (convention, row) in [(FIRST_VERTEX_CONVENTION, "#..."), (LAST_VERTEX_CONVENTION, "..#.")] {
        let _context = open_core();
        stages(&[(VERTEX_SHADER, &covering("gl_ViewportIndex = gl_VertexID;")), WHITE], &[]);
        unsafe {
            (0..3).for_each(|index| glViewportIndexedf(index, index as f32, 0.0, 1.0, 4.0));
            glProvokingVertex(convention);
            glDrawArrays(TRIANGLES, 0, 3);
        }
        assert_eq!(picture(), [row; 4]);
    }
}

#[test]
fn depth_is_clamped_to_the_range_of_the_primitives_viewport() {
    let _context = open_core();
    stages(
        &[(VERTEX_SHADER, &covering("gl_ViewportIndex = gl_InstanceID; gl_Position.z = 9.0;")), WHITE],
        &[],
    );
    let mut depths = [0f32; 2];
    unsafe {
        glViewportArrayv(0, 2, [0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0].as_ptr());
        glDepthRangeArrayv(0, 2, [0.0, 0.25, 0.5, 0.75].as_ptr());
        glEnable(DEPTH_CLAMP);
        glEnable(DEPTH_TEST);
        glClear(DEPTH_BUFFER_BIT);
        glDrawArraysInstanced(TRIANGLES, 0, 3, 2);
        glReadPixels(0, 0, 2, 1, DEPTH_COMPONENT, FLOAT, depths.as_mut_ptr().cast());
    }
    assert_eq!(depths.map(|depth| (depth * 1000.0).round()), [250.0, 750.0]);
}

#[test]
fn a_range_of_viewports_past_the_last_changes_nothing() {
    let _context = open_core();
    let mut area = [0.0; 4];
    unsafe {
        glViewportArrayv(15, 2, [1.0; 8].as_ptr());
        assert_eq!(error(), INVALID_VALUE);
        glGetFloati_v(VIEWPORT, 15, area.as_mut_ptr());
    }
    assert_eq!(area, [0.0, 0.0, 4.0, 4.0]);
}

#[test]
fn a_primitive_is_culled_only_if_one_distance_is_negative_at_every_vertex() {
    let cases =
        [("-1.0, 1.0", "...."), ("gl_VertexID == 0 ? 1.0 : -1.0, gl_VertexID == 0 ? -1.0 : 1.0", "####")];
    for (distances, row) in cases {
        let _context = open_core();
        let vertex = covering(&format!("gl_CullDistance = float[]({distances});"));
        stages(&[(VERTEX_SHADER, &vertex.replace("void", "out float gl_CullDistance[2]; void")), WHITE], &[]);
        unsafe { glDrawArrays(TRIANGLES, 0, 3) };
        assert_eq!(picture(), [row; 4]);
    }
}
