//! Running Cranelift's aarch64 code under QEMU, which `tools/aarch64/run` asks for.

use std::ffi::OsString;
use std::io::Write;
use std::process::{Command, Stdio};

use quadrille_ir::Function;

use super::encoding::AARCH64;

/// Where the loader puts the data.
const DATA_ADDRESS: usize = 0x2000_0000;

pub fn loader() -> Option<OsString> {
    std::env::var_os("QUADRILLE_TEST_AARCH64_LOADER")
}

pub fn run(loader: OsString, function: &Function, memory: &mut [u8]) {
    let (code, data) = AARCH64.image(function, DATA_ADDRESS);
    let data: &[u8] = bytemuck::cast_slice(&data);
    let sizes = [code.len(), data.len(), memory.len(), function.scratch_bytes as usize];
    let input = [sizes.map(|size| (size as u64).to_le_bytes()).as_flattened(), &code, data, memory].concat();
    let mut command = Command::new("qemu-aarch64");
    let mut qemu = command.arg(loader).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    qemu.stdin.take().unwrap().write_all(&input).unwrap();
    let output = qemu.wait_with_output().unwrap();
    assert!(output.status.success(), "the loader ended with {}", output.status);
    memory.copy_from_slice(&output.stdout);
}
