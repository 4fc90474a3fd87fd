use super::*;

/// Every later release must load this. Never write it anew.
const VERSION_1: &[u8] = include_bytes!("samples/version-1.bin");

fn load(binary: &[u8]) -> u32 {
    let program = unsafe { glCreateProgram() };
    unsafe {
        glProgramBinary(program, integer(PROGRAM_BINARY_FORMATS) as u32, address(binary), binary.len() as i32)
    };
    assert_eq!(error(), NO_ERROR);
    program
}

fn save(program: u32) -> Vec<u8> {
    let (mut binary, mut format) = (vec![0; program_integer(program, PROGRAM_BINARY_LENGTH) as usize], 0);
    unsafe {
        glGetProgramBinary(program, binary.len() as i32, null_mut(), &mut format, binary.as_mut_ptr().cast())
    };
    assert_eq!((error(), format), (NO_ERROR, 0x51_5544));
    binary
}

#[test]
fn a_binary_of_the_first_version_draws_and_keeps_its_locations_through_another_save() {
    let _context = open();
    let first = load(VERSION_1);
    for program in [first, load(&save(first))] {
        assert_eq!([c"size", c"tints", c"tints[1]"].map(|name| location(program, name)), [7, 2, 3]);
        assert_eq!(program_integer(program, TRANSFORM_FEEDBACK_VARYINGS), 1);
        unsafe {
            assert_eq!(glGetAttribLocation(program, c"shift".as_ptr()), 3);
            glUseProgram(program);
            glUniform1f(7, 4.0);
            glUniform4fv(2, 2, [0.2, 0.0, 0.0, 1.0, 0.2, 0.6, 0.0, 0.0].as_ptr());
        }
        assert_eq!(cover(), [102, 153, 0, 255]);
    }
}

#[test]
fn a_binary_has_the_sources_as_they_were_compiled_and_no_values() {
    let _context = open();
    let program = program(COVER, "uniform vec4 tint; void main() { color = 1.0 - tint; }");
    let mut shaders = [0; 2];
    unsafe {
        glUniform4f(location(program, c"tint"), 1.0, 1.0, 1.0, 1.0);
        glGetAttachedShaders(program, 2, null_mut(), shaders.as_mut_ptr());
        glShaderSource(shaders[1], 1, &c"not compiled".as_ptr(), null());
        glUseProgram(load(&save(program)));
    }
    assert_eq!(cover(), [255; 4]);
}

#[test]
fn a_binary_that_is_cut_or_changed_anywhere_fails_to_link_with_a_reason() {
    let _context = open();
    for at in 0..VERSION_1.len() {
        let mut changed = VERSION_1.to_vec();
        changed[at] ^= 1 << (at % 8);
        for program in [load(&changed), load(&VERSION_1[..at])] {
            assert_eq!(program_integer(program, LINK_STATUS), 0);
            assert!(log(program).contains("the program binary cannot be loaded"));
        }
    }
}

#[test]
fn a_sound_checksum_does_not_excuse_a_later_version_or_a_wild_count() {
    let _context = open();
    for (at, word, cause) in [
        (8, 2, "version 2"),
        (12, 1, "core profile"),
        (20, u32::MAX, "a shader type"),
        (28, u32::MAX, "ends early"),
    ] {
        let mut binary = VERSION_1[..VERSION_1.len() - 4].to_vec();
        binary[at..at + 4].copy_from_slice(&u32::to_le_bytes(word));
        binary.extend(crc32fast::hash(&binary).to_le_bytes());
        assert!(log(load(&binary)).contains(cause), "{cause}");
    }
}
