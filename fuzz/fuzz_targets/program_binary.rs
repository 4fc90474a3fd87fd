//! Any bytes, as a program binary. It is refused with a reason, or else loads, saves and loads again.
#![no_main]

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../crates/gl/tests/gl/harness.rs"]
mod harness;

use harness::*;
use quadrille_gl::{Api, ContextOptions};

/// The binary that a program gives once it has loaded `binary`, unless that is refused.
fn reload(binary: &[u8]) -> Option<Vec<u8>> {
    let mut format = integer(PROGRAM_BINARY_FORMATS) as u32;
    // SAFETY: each pointer comes with the length of its slice.
    unsafe {
        let program = glCreateProgram();
        glProgramBinary(program, format, address(binary), binary.len() as i32);
        assert_eq!(error(), NO_ERROR);
        if program_integer(program, LINK_STATUS) == 0 {
            assert!(program_integer(program, INFO_LOG_LENGTH) > 0);
            return None;
        }
        let mut saved = vec![0; program_integer(program, PROGRAM_BINARY_LENGTH) as usize];
        glGetProgramBinary(program, saved.len() as i32, null_mut(), &mut format, saved.as_mut_ptr().cast());
        assert_eq!(error(), NO_ERROR);
        Some(saved)
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    quadrille_fuzz::place_guards(bytes);
    let api = if bytes.get(12) == Some(&0) { Api::Es3 } else { Api::Compatibility };
    let _context = open_with(ContextOptions { api, ..ContextOptions::default() }, None);
    reload(bytes);
    // With a sound checksum, the rest of the reader sees what the fuzzer changed.
    let body = &bytes[..bytes.len().saturating_sub(4)];
    if let Some(saved) = reload(&[body, &crc32fast::hash(body).to_le_bytes()].concat()) {
        assert_eq!(reload(&saved), Some(saved));
    }
});
