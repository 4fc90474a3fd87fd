//! Machine code as text.

use std::fmt::Write;

/// Lists code that starts at `offset` in its image, whose constants start at 0.
#[cfg(feature = "disassemble")]
pub fn disassemble(code: &[u8], offset: usize) -> String {
    use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter};

    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_space_after_operand_separator(true);
    options.set_uppercase_hex(false);
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_branch_leading_zeros(false);
    let mut text = String::new();
    for instruction in Decoder::with_ip(64, code, offset as u64, DecoderOptions::NONE) {
        let _ = write!(text, "{:6x}  ", instruction.ip());
        formatter.format(&instruction, &mut text);
        text.push('\n');
    }
    text
}

/// Without the `disassemble` feature: the bytes, in a form that an assembler takes.
#[cfg(not(feature = "disassemble"))]
pub fn disassemble(code: &[u8], offset: usize) -> String {
    let mut text = format!(".org {offset}\n");
    for line in code.chunks(16) {
        let bytes: Vec<String> = line.iter().map(|byte| format!("{byte:#04x}")).collect();
        let _ = writeln!(text, ".byte {}", bytes.join(", "));
    }
    text
}
