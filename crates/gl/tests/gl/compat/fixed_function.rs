//! Matrices, lighting, texturing and fog, against the specification's equations.

use super::*;

fn light(name: u32, value: [f32; 4]) {
    unsafe { glLightfv(LIGHT0, name, value.as_ptr()) };
}

fn material(name: u32, value: [f32; 4]) {
    unsafe { glMaterialfv(FRONT_AND_BACK, name, value.as_ptr()) };
}

fn environment(name: u32, value: u32) {
    unsafe { glTexEnvi(TEXTURE_ENV, name, value as i32) };
}

/// Enables a texture of one texel on `unit`.
fn texel(unit: u32, format: u32, color: [u8; 4]) {
    unsafe {
        glActiveTexture(TEXTURE0 + unit);
        texture(TEXTURE_2D);
        glTexImage2D(TEXTURE_2D, 0, format, 1, 1, 0, format, UNSIGNED_BYTE, address(&color));
        glEnable(TEXTURE_2D);
    }
}

#[test]
fn the_last_matrix_given_is_the_first_applied_and_a_pop_undoes_it() {
    let _context = open_compatibility();
    unsafe {
        glMatrixMode(PROJECTION);
        glOrtho(0.0, 4.0, 0.0, 4.0, -1.0, 1.0);
        glMatrixMode(MODELVIEW);
        glPushMatrix();
        glTranslatef(4.0, 1.0, 0.0);
        glRotatef(90.0, 0.0, 0.0, 1.0);
        glRecti(0, 0, 3, 1);
        glPopMatrix();
        glRecti(0, 0, 2, 1);
        glPopMatrix();
    }
    assert_eq!(error(), STACK_UNDERFLOW);
    assert_eq!(picture(), ["...#", "...#", "...#", "##.."]);
}

#[test]
fn a_lit_vertex_sums_emission_ambient_diffuse_and_specular_terms() {
    let _context = open_compatibility();
    unsafe {
        glEnable(LIGHTING);
        glEnable(LIGHT0);
        glMaterialf(FRONT, SHININESS, 2.0);
    }
    // The light is 60 degrees from the normal, and the half vector 30.
    light(POSITION, [3f32.sqrt(), 0.0, 1.0, 0.0]);
    material(EMISSION, [0.1, 0.0, 0.0, 1.0]);
    material(DIFFUSE, [0.0, 0.8, 0.0, 0.4]);
    material(SPECULAR, [0.0, 0.0, 1.0, 1.0]);
    assert_covers_with([0.14, 0.44, 0.79, 0.4]);
    unsafe { glNormal3f(0.0, 0.0, -1.0) };
    assert_covers_with([0.14, 0.04, 0.04, 0.4]);
}

#[test]
fn a_spotlight_is_attenuated_inside_its_cone_and_dark_outside() {
    let _context = open_compatibility();
    unsafe {
        glEnable(LIGHTING);
        glEnable(LIGHT0);
        glLightf(LIGHT0, LINEAR_ATTENUATION, 1.0);
        glLightf(LIGHT0, SPOT_EXPONENT, 2.0);
        glLightf(LIGHT0, SPOT_CUTOFF, 50.0);
    }
    // Each corner is 2 from the light, and 45 degrees from its axis.
    light(POSITION, [0.0, 0.0, 2f32.sqrt(), 1.0]);
    let level = 0.04 + 0.8 * 0.5f32.sqrt() * 0.5 / 3.0;
    assert_covers_with([level, level, level, 1.0]);
    unsafe { glLightf(LIGHT0, SPOT_CUTOFF, 40.0) };
    assert_covers_with([0.04, 0.04, 0.04, 1.0]);
}

#[test]
fn a_scaled_normal_is_restored_by_rescaling_or_normalising() {
    for (capability, level) in [(DITHER, 0.44), (RESCALE_NORMAL, 0.84), (NORMALIZE, 0.84)] {
        let _context = open_compatibility();
        unsafe {
            [LIGHTING, LIGHT0, capability].into_iter().for_each(|name| glEnable(name));
            glScalef(2.0, 2.0, 2.0);
        }
        assert_covers_with([level, level, level, 1.0]);
    }
}

#[test]
fn a_material_keeps_the_colour_that_it_tracked_last() {
    let _context = open_compatibility();
    unsafe {
        glEnable(LIGHTING);
        glColorMaterial(FRONT, EMISSION);
        glEnable(COLOR_MATERIAL);
        glColor3f(0.5, 0.0, 0.0);
        assert_covers_with([0.54, 0.04, 0.04, 1.0]);
        glDisable(COLOR_MATERIAL);
        glColor3f(0.0, 1.0, 0.0);
    }
    assert_covers_with([0.54, 0.04, 0.04, 1.0]);
}

#[test]
fn each_texture_function_treats_each_base_format_as_its_table_says() {
    let _context = open_compatibility();
    let cases = [
        (MODULATE, RGBA, [0.1, 0.2, 0.3, 0.4]),
        (REPLACE, RGB, [0.2, 0.4, 0.6, 0.5]),
        (REPLACE, ALPHA, [0.5, 0.5, 0.5, 0.2]),
        (DECAL, RGBA, [0.26, 0.42, 0.58, 0.5]),
        (BLEND, LUMINANCE_ALPHA, [0.6, 0.4, 0.4, 0.2]),
        (ADD, RGBA, [0.7, 0.9, 1.0, 0.4]),
    ];
    for (mode, format, expected) in cases {
        texel(0, format, [51, 102, 153, 204]);
        environment(TEXTURE_ENV_MODE, mode);
        unsafe {
            glTexEnvfv(TEXTURE_ENV, TEXTURE_ENV_COLOR, [1.0, 0.0, 0.0, 1.0].as_ptr());
            glColor4f(0.5, 0.5, 0.5, 0.5);
        }
        assert_covers_with(expected);
    }
}

#[test]
fn a_combiner_reads_another_unit_and_scales_its_result() {
    let _context = open_compatibility();
    texel(0, RGBA, [102, 102, 0, 255]);
    texel(1, RGBA, [51, 0, 51, 51]);
    for (name, value) in
        [(TEXTURE_ENV_MODE, COMBINE), (COMBINE_RGB, SUBTRACT), (SRC0_RGB, TEXTURE0), (SRC1_RGB, TEXTURE)]
    {
        environment(name, value);
    }
    environment(RGB_SCALE, 2);
    assert_covers_with([0.4, 0.8, 0.0, 0.2]);
}

#[test]
fn an_incomplete_texture_disables_its_unit() {
    let _context = open_compatibility();
    unsafe { glEnable(TEXTURE_2D) };
    assert_covers_with([1.0; 4]);
    fill(TEXTURE_2D, 0, 1, GREEN_PIXEL);
    assert_covers_with([0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn coordinates_are_divided_by_q_wherever_it_comes_from() {
    let _context = open_compatibility();
    texture(TEXTURE_2D);
    unsafe {
        glTexImage2D(TEXTURE_2D, 0, RGBA, 2, 1, 0, RGBA, UNSIGNED_BYTE, address(&[RED_PIXEL, GREEN_PIXEL]));
        glEnable(TEXTURE_2D);
        glTexCoord2f(0.75, 0.0);
        assert_covers_with([0.0, 1.0, 0.0, 1.0]);
        glTexCoord4f(0.75, 0.0, 0.0, 2.0);
        assert_covers_with([1.0, 0.0, 0.0, 1.0]);
        glTexCoord2f(0.75, 0.0);
        glTexGenfv(Q, EYE_PLANE, [0.0, 0.0, 0.0, 2.0].as_ptr());
        glEnable(TEXTURE_GEN_Q);
        assert_covers_with([1.0, 0.0, 0.0, 1.0]);
    }
}

#[test]
fn fog_follows_each_of_its_equations() {
    let _context = open_compatibility();
    unsafe {
        glEnable(FOG);
        glFogf(FOG_DENSITY, 2.0);
        glFogf(FOG_END, 3.0);
        glTranslatef(0.0, 0.0, -0.75);
    }
    for (mode, level) in [(LINEAR, 0.75), (EXP, 0.2231), (EXP2, 0.1054)] {
        unsafe { glFogi(FOG_MODE, mode as i32) };
        assert_covers_with([level, level, level, 1.0]);
    }
}

#[test]
fn a_clip_plane_stays_where_the_modelview_matrix_put_it() {
    let _context = open_compatibility();
    unsafe {
        glTranslatef(0.5, 0.0, 0.0);
        glClipPlane(CLIP_PLANE1, [-1.0, 0.0, 0.0, 0.0].as_ptr());
        glEnable(CLIP_PLANE1);
        glLoadIdentity();
        glRecti(-1, -1, 1, 1);
    }
    assert_eq!(picture(), ["###."; 4]);
}

#[test]
fn a_fragment_shader_alone_reads_the_fixed_function_built_in_state_and_its_own_uniforms() {
    let _context = open_compatibility();
    unsafe {
        let program = glCreateProgram();
        let source = "uniform float blue;
            void main() { gl_FragColor = vec4(gl_Color.r, gl_LightSource[2].diffuse.g, blue, gl_TexCoord[1].t); }";
        attach(program, FRAGMENT_SHADER, source);
        assert!(link(program));
        glUseProgram(program);
        for level in [0.2, 0.6] {
            glColor3f(level, 0.0, 0.0);
            glLightfv(LIGHT2, DIFFUSE, [level; 4].as_ptr());
            glUniform1f(glGetUniformLocation(program, c"blue".as_ptr()), level);
            glMultiTexCoord2f(TEXTURE1, 0.0, level);
            assert_covers_with([level; 4]);
        }
    }
}

#[test]
fn es_1_draws_fixed_point_arrays() {
    let _context = open_with(ContextOptions { api: Api::Es1, ..ContextOptions::default() }, None);
    let corners: [i32; 8] = [0, 0, 3, 0, 3, 2, 0, 2].map(|coordinate| coordinate << 16);
    let [zero, one, four] = [0, 1, 4].map(|number| types::Fixed(number << 16));
    unsafe {
        glOrthox(zero, four, zero, four, zero, one);
        glVertexPointer(2, FIXED, 0, address(&corners));
        glEnableClientState(VERTEX_ARRAY);
        glDrawArrays(TRIANGLE_FAN, 0, 4);
    }
    assert_eq!(picture(), ["....", "....", "###.", "###."]);
}

#[test]
fn es_1_expands_each_level_of_a_paletted_texture() {
    let _context = open_with(ContextOptions { api: Api::Es1, ..ContextOptions::default() }, None);
    let mut data = vec![0u8; 16 * 3];
    data[3..12].copy_from_slice(&[255, 0, 0, 0, 255, 0, 0, 0, 255]);
    data.extend([0x11, 0x21, 0x30]);
    let corners = [-1f32, -1.0, 3.0, -1.0, -1.0, 3.0];
    unsafe {
        glCompressedTexImage2D(TEXTURE_2D, -1, PALETTE4_RGB8_OES, 2, 2, 0, data.len() as i32, address(&data));
        glTexParameteri(TEXTURE_2D, TEXTURE_MAG_FILTER, NEAREST as i32);
        glEnable(TEXTURE_2D);
        glVertexPointer(2, FLOAT, 0, address(&corners));
        glEnableClientState(VERTEX_ARRAY);
        glMultiTexCoord4f(TEXTURE0, 0.25, 0.75, 0.0, 1.0);
        assert_eq!(cover(), GREEN_PIXEL);
        // Two repeats a pixel reach the last level.
        glTexCoordPointer(2, FLOAT, 0, address(&corners));
        glEnableClientState(TEXTURE_COORD_ARRAY);
        glMatrixMode(TEXTURE);
        glScalef(4.0, 4.0, 1.0);
    }
    assert_eq!(cover(), BLUE_PIXEL);
}

#[test]
fn a_program_without_shaders_draws_with_the_fixed_function() {
    let _context = open_compatibility();
    unsafe {
        let program = glCreateProgram();
        assert!(link(program));
        glUseProgram(program);
        glColor3ub(51, 102, 0);
    }
    assert_covers_with([0.2, 0.4, 0.0, 1.0]);
}

#[test]
fn a_vertex_shader_reads_derived_state_and_the_material_from_before_its_primitive() {
    let _context = open_compatibility();
    let source = "void main() {
        gl_Position = gl_Vertex;
        gl_FrontColor = vec4(gl_NormalMatrix[0].x, gl_Fog.scale, gl_FrontLightProduct[0].diffuse.ba);
    }";
    // x and w mix, so that the inverse of the whole differs from that of the upper left 3x3.
    let modelview = [2.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -3.0, 0.0, 0.0, 1.0];
    light(DIFFUSE, [0.5; 4]);
    material(DIFFUSE, [0.8; 4]);
    unsafe {
        let program = glCreateProgram();
        attach(program, VERTEX_SHADER, source);
        assert!(link(program));
        glUseProgram(program);
        glLoadMatrixf(modelview.as_ptr());
        glFogf(FOG_END, 0.0);
        glBegin(QUADS);
        material(DIFFUSE, [0.0; 4]);
        column(0);
        glEnd();
    }
    assert_eq!(row()[0], [51, 255, 102, 204]);
    assert_covers_with([0.2, 1.0, 0.0, 0.0]);
}
