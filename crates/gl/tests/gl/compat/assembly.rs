//! `ARB_vertex_program` and `ARB_fragment_program`.

use super::*;

const VERTEX: u32 = VERTEX_PROGRAM_ARB;
const FRAGMENT: u32 = FRAGMENT_PROGRAM_ARB;

/// Loads a program into the object that is bound, and enables its target.
fn try_load(target: u32, body: &str) -> u32 {
    let text = format!("!!ARB{}p1.0 {body} END", if target == VERTEX { 'v' } else { 'f' });
    unsafe {
        glProgramStringARB(target, PROGRAM_FORMAT_ASCII_ARB, text.len() as i32, address(text.as_bytes()));
        glEnable(target);
    }
    error()
}

#[track_caller]
fn load(target: u32, body: &str) {
    assert_eq!(try_load(target, body), NO_ERROR, "{body}");
}

fn property(target: u32, name: u32) -> i32 {
    let mut value = -1;
    unsafe { glGetProgramivARB(target, name, &mut value) };
    value
}

/// Runs instructions that leave a colour in `r`, with the other stage left to the fixed function.
#[track_caller]
fn assert_computes(target: u32, instructions: &str, expected: [f32; 4]) {
    let option = if target == VERTEX { "OPTION ARB_position_invariant;" } else { "" };
    let declarations = "PARAM a = program.env[1]; PARAM b = program.local[2]; TEMP r;";
    load(target, &format!("{option} {declarations} {instructions} MOV result.color, r;"));
    unsafe {
        glProgramEnvParameter4fARB(target, 1, 0.5, 0.25, -0.75, 2.0);
        glProgramLocalParameter4dARB(target, 2, 0.25, 1.0, 0.5, 0.125);
    }
    assert_covers_with(expected);
    unsafe { glDisable(target) };
}

#[test]
fn each_instruction_computes_what_the_specification_says() {
    let _context = open_compatibility();
    for (instructions, expected) in [
        ("ABS r, a;", [0.5, 0.25, 0.75, 1.0]),
        ("ADD r, a, b.y; SUB r, r, 1;", [0.5, 0.25, 0.0, 1.0]),
        ("DP3 r.xy, a, a; DP4 r.z, a, b; DPH r.w, a, b;", [0.875, 0.875, 0.25, 0.125]),
        ("DST r, -a.z, b;", [1.0, 0.75, 0.75, 0.125]),
        ("EX2 r, -a.w; LG2 r.y, a.w; POW r.z, a.x, 3.x; RSQ r.w, -16.x;", [0.25, 1.0, 0.125, 0.25]),
        ("FLR r, a; FRC r.xy, a.zxxx; MUL r.w, r, 0.25; RCP r.z, a.w;", [0.25, 0.5, 0.5, 0.5]),
        ("LIT r, a;", [1.0, 0.5, 0.0625, 1.0]),
        ("LIT r, a.zxxx;", [1.0, 0.0, 0.0, 1.0]),
        ("MAX r, a, b; MIN r.yw, a, b; MAD r.x, a, b, r;", [0.625, 0.25, 0.5, 0.125]),
        ("SGE r, a, b.x; SLT r.zw, a, b;", [1.0, 1.0, 1.0, 0.0]),
        ("SWZ r, a, -z, 0, 1, y; MOV r.xy, r.yxxx;", [0.0, 0.75, 1.0, 0.25]),
        ("XPD r, a, b; MOV r.y, -r; MOV r.w, 0;", [0.875, 0.4375, 0.4375, 0.0]),
    ] {
        assert_computes(VERTEX, instructions, expected);
        assert_computes(FRAGMENT, instructions, expected);
    }
    assert_computes(VERTEX, "EXP r, a.z;", [0.5, 0.25, 0.5946, 1.0]);
    assert_computes(VERTEX, "LOG r, -12.x; MUL r, r, 0.25;", [0.75, 0.375, 0.8962, 0.25]);
    let relative = "ADDRESS i; PARAM t[] = { 0.25, program.local[2], 1 }; ARL i.x, a.z; MOV r, t[i.x + 2];";
    assert_computes(VERTEX, relative, [0.25, 1.0, 0.5, 0.125]);
    assert_computes(FRAGMENT, "CMP r, a, b, 0.75; LRP r.x, b, 1, a;", [0.625, 0.75, 0.5, 0.75]);
    assert_computes(FRAGMENT, "SCS r, a.x; SIN r.z, b.y; COS r.w, b.y;", [0.8776, 0.4794, 0.8415, 0.5403]);
    assert_computes(FRAGMENT, "MOV_SAT r, a; MAD r, r, 0.5, 0.25;", [0.5, 0.375, 0.25, 0.75]);
}

#[test]
fn bound_state_follows_its_changes() {
    let _context = open_compatibility();
    load(FRAGMENT, "MOV result.color, state.matrix.program[1].inverse.row[0];");
    assert_covers_with([1.0, 0.0, 0.0, 0.0]);
    unsafe {
        glMatrixMode(MATRIX1_ARB);
        glTranslatef(-1.0, 0.0, 0.0);
        glScalef(4.0, 1.0, 1.0);
    }
    assert_covers_with([0.25, 0.0, 0.0, 0.25]);
    // The alpha of a light product is the material's alone.
    unsafe {
        glLightfv(LIGHT2, AMBIENT, [0.5, 1.0, 0.0, 0.0].as_ptr());
        glMaterialfv(BACK, AMBIENT, [0.5, 0.5, 0.5, 0.75].as_ptr());
        glDepthRange(0.25, 0.75);
    }

    unsafe { glDisable(FRAGMENT) };
    assert_computes(VERTEX, "MOV r, state.lightprod[2].back.ambient;", [0.25, 0.5, 0.0, 0.75]);
    assert_computes(FRAGMENT, "MOV r, state.depth.range;", [0.25, 0.75, 0.5, 1.0]);
}

#[test]
fn two_programs_pass_coordinates_to_a_texture_and_to_fog() {
    let _context = open_compatibility();
    unsafe { glActiveTexture(TEXTURE3) };
    texture(TEXTURE_2D);
    fill(TEXTURE_2D, 0, 1, GREEN_PIXEL);
    load(
        VERTEX,
        "MOV result.position, vertex.position; MOV result.texcoord[5], vertex.attrib[7]; MOV result.fogcoord, 0.25;",
    );
    load(
        FRAGMENT,
        "OPTION ARB_fog_linear; TEMP r; KIL fragment.texcoord[5];
        TXP r, fragment.texcoord[5], texture[3], 2D; ADD result.color, r, fragment.texcoord[5];",
    );
    unsafe {
        glFogfv(FOG_COLOR, [0.0, 0.0, 1.0, 0.0].as_ptr());
        glVertexAttrib4f(7, 1.0, 0.5, 0.0, 1.0);
    }
    assert_covers_with([0.75, 0.75, 0.25, 1.0]);
    clear(RED_PIXEL);
    unsafe { glVertexAttrib4f(7, 1.0, 0.5, -0.5, 1.0) };
    assert_covers_with([1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn a_failed_load_reports_its_position_and_keeps_the_old_program() {
    let _context = open_compatibility();
    assert_eq!(try_load(FRAGMENT, "MOV"), INVALID_OPERATION);
    unsafe { glBegin(POINTS) };
    assert_eq!(error(), INVALID_OPERATION, "the enabled target has no program");
    load(FRAGMENT, "MOV result.color, 0.5;");
    assert_eq!(integer(PROGRAM_ERROR_POSITION_ARB), -1);
    assert_eq!(try_load(FRAGMENT, "MOV nowhere, 1;"), INVALID_OPERATION);
    assert_eq!(integer(PROGRAM_ERROR_POSITION_ARB), 15);
    let message = unsafe { std::ffi::CStr::from_ptr(glGetString(PROGRAM_ERROR_STRING_ARB).cast()) };
    assert_eq!(message, c"line 1, column 16: `nowhere` is not declared");
    assert_eq!(property(FRAGMENT, PROGRAM_INSTRUCTIONS_ARB), 1);
    assert_covers_with([0.5; 4]);
}

#[test]
fn each_object_has_one_target_and_its_own_local_parameters() {
    let _context = open_compatibility();
    let name = generate(glGenProgramsARB);
    for (object, gray) in [(0, 0.25), (name, 0.75)] {
        unsafe { glBindProgramARB(FRAGMENT, object) };
        load(FRAGMENT, "MOV result.color, program.local[9];");
        unsafe { glProgramLocalParameters4fvEXT(FRAGMENT, 8, 2, [gray; 8].as_ptr()) };
    }
    assert_covers_with([0.75; 4]);
    unsafe { glBindProgramARB(VERTEX, name) };
    assert_eq!(error(), INVALID_OPERATION);
    unsafe {
        glProgramEnvParameter4fARB(
            VERTEX,
            property(VERTEX, MAX_PROGRAM_ENV_PARAMETERS_ARB) as u32,
            0.0,
            0.0,
            0.0,
            0.0,
        )
    };
    assert_eq!(error(), INVALID_VALUE);
    unsafe { glDeleteProgramsARB(1, &name) };
    assert_eq!((unsafe { glIsProgramARB(name) }, property(FRAGMENT, PROGRAM_BINDING_ARB)), (0, 0));
    assert_covers_with([0.25; 4]);
}

#[test]
fn the_enables_are_on_the_attribute_stack() {
    let _context = open_compatibility();
    unsafe { glPushAttrib(ENABLE_BIT) };
    load(FRAGMENT, "MOV result.color, 0.5;");
    assert_covers_with([0.5; 4]);
    unsafe { glPopAttrib() };
    assert_covers_with([1.0; 4]);
}

#[test]
fn a_clip_plane_follows_the_projection_for_an_assembly_program_but_not_for_a_shader() {
    let _context = open_compatibility();
    let kept = || {
        clear(RED_PIXEL);
        unsafe { glRectf(-1.0, -1.0, 1.0, 1.0) };
        row().map(|pixel| pixel != RED_PIXEL)
    };
    let mirror = || unsafe {
        glMatrixMode(PROJECTION);
        glScalef(-1.0, 1.0, 1.0);
    };
    unsafe {
        glClipPlane(CLIP_PLANE0, [1.0, 0.0, 0.0, 0.0].as_ptr());
        glEnable(CLIP_PLANE0);
    }
    load(VERTEX, "MOV result.position, vertex.position;");
    assert_eq!(kept(), [false, false, true, true]);
    mirror();
    assert_eq!(kept(), [true, true, false, false]);
    let program = unsafe { glCreateProgram() };
    attach(program, VERTEX_SHADER, "#version 130\nvoid main() { gl_Position = gl_Vertex; }");
    assert!(link(program));
    unsafe { glUseProgram(program) };
    assert_eq!(kept(), [false, false, true, true]);
}

#[test]
fn clamping_the_fragment_leaves_the_blend_colour_alone() {
    let _context = open_compatibility();
    let image = texture(TEXTURE_2D);
    let mut found = [0f32; 4];
    unsafe { glTexImage2D(TEXTURE_2D, 0, RGBA32F, SIZE, SIZE, 0, RGBA, FLOAT, std::ptr::null()) };
    framebuffer(image, 0);
    load(FRAGMENT, "MOV result.color, { 3, 0.25, -1, 1 };");
    unsafe {
        glClampColor(CLAMP_FRAGMENT_COLOR, 1);
        glEnable(BLEND);
        glBlendFunc(CONSTANT_COLOR, ZERO);
        glBlendColor(2.0, 2.0, 2.0, 0.5);
        glRectf(-1.0, -1.0, 1.0, 1.0);
        glReadPixels(1, 1, 1, 1, RGBA, FLOAT, found.as_mut_ptr().cast());
    }
    assert_eq!(found, [2.0, 0.5, 0.0, 0.5]);
}

#[test]
fn a_display_list_holds_a_program_and_its_parameters() {
    let _context = open_compatibility();
    unsafe { glNewList(1, COMPILE) };
    load(FRAGMENT, "MOV result.color, program.env[1];");
    unsafe {
        glProgramEnvParameters4fvEXT(FRAGMENT, 0, 2, [0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 0.0, 1.0].as_ptr());
        glEndList();
    }
    assert_covers_with([1.0; 4]);
    unsafe { glCallList(1) };
    assert_covers_with([0.0, 0.5, 0.0, 1.0]);
}
