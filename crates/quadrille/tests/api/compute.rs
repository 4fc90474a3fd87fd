//! Compute shaders, and the memory that shaders write.

use std::sync::mpsc;

use quadrille::{Buffer, Error, Format, Frame, Program, Rect, Renderer, Source, Texture};

use crate::{WHOLE_FRAME, renderer};

fn compute(renderer: &Renderer, size: u32, text: &str) -> Program {
    let preamble = format!("#version 450\nlayout(local_size_x = {size}) in;\nlayout(std430) buffer;");
    Program::compute(renderer, Source::from(text).preamble(&preamble)).unwrap()
}

#[track_caller]
fn assert_refused(result: Result<(), Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn workgroups_share_memory_and_count_atomically() -> Result<(), Error> {
    let mut renderer = renderer();
    let mut program = compute(
        &renderer,
        8,
        "buffer Numbers { uint numbers[]; };
        layout(binding = 2, offset = 4) uniform atomic_uint runs;
        shared uint row[8];
        void main() {
            row[gl_LocalInvocationIndex] = numbers[gl_GlobalInvocationID.x];
            barrier();
            numbers[gl_GlobalInvocationID.x] = row[7 - gl_LocalInvocationIndex];
            atomicCounterIncrement(runs);
        }",
    );
    assert_eq!(program.workgroup_size(), Some([8, 1, 1]));
    assert_eq!(program.storage_blocks().map(|block| block.0).collect::<Vec<_>>(), ["Numbers"]);
    let numbers = Buffer::new(&mut renderer, &(0..800).collect::<Vec<u32>>())?;
    let counters = Buffer::new(&mut renderer, &[5u32, 5])?;
    program.set_storage("Numbers", &numbers, ..)?;
    program.set_storage("runs", &counters, ..)?;
    assert_eq!(program.unset_uniforms().count(), 0);
    renderer.dispatch(&program, [100, 1, 1])?;
    renderer.dispatch(&program, [100, 0, 1])?;
    assert_eq!(renderer.read_buffer::<u32>(&numbers)?, (0..800).map(|n| n ^ 7).collect::<Vec<_>>());
    assert_eq!(renderer.read_buffer::<u32>(&counters)?, [5, 805]);
    Ok(())
}

#[test]
fn doubles_keep_every_bit_in_uniforms_and_in_blocks() -> Result<(), Error> {
    let mut renderer = renderer();
    let mut program = compute(
        &renderer,
        1,
        "uniform double a[2]; layout(std140) uniform Block { float pad; layout(row_major) dmat2 m; };
        buffer Out { double copies[4]; };
        void main() { copies = double[](a[0], a[1], m[0][1], m[1][0]); }",
    );
    let out = Buffer::zeroed(&renderer, 32)?;
    program.set_storage("Out", &out, ..)?;
    program.set("a[1]", 0.1)?;
    program.set("m", [[0.0, 1e300], [-0.3, 0.0]])?;
    assert_refused(program.set("a[0]", 1), "has type double[2], but was given int");
    renderer.dispatch(&program, [1; 3])?;
    assert_eq!(renderer.read_buffer::<f64>(&out)?, [0.0, 0.1, 1e300, -0.3]);
    Ok(())
}

#[test]
fn mipmaps_follow_a_store_to_an_image() -> Result<(), Error> {
    let mut renderer = renderer();
    let texture = Texture::from_rgba8(&mut renderer, 2, 2, &[0; 16])?;
    let text = "writeonly uniform image2D to; void main() { imageStore(to, ivec2(0), vec4(0.8)); }";
    let mut program = compute(&renderer, 1, text);
    program.set("to", &texture)?;
    renderer.dispatch(&program, [1; 3])?;
    assert_eq!(renderer.read(texture.level(1))?, [51; 4]);
    Ok(())
}

#[test]
fn a_fragment_shader_writes_storage() -> Result<(), Error> {
    let mut renderer = renderer();
    let mut program = Program::new(
        &renderer,
        "#version 430\nin vec4 corner; void main() { gl_Position = corner; }",
        "#version 430\nbuffer Count { int count; }; void main() { atomicAdd(count, 1); }",
    )?;
    let (frame, count) = (Frame::new(&renderer, 5, 3)?, Buffer::zeroed(&renderer, 16)?);
    program.set_storage("Count", &count, ..)?;
    renderer.draw(&frame, &quadrille::Draw::new(&program).attribute("corner", &WHOLE_FRAME))?;
    assert_eq!(renderer.read_buffer::<i32>(&count)?[0], 15);
    assert_refused(renderer.dispatch(&program, [1; 3]), "no compute shader");
    Ok(())
}

#[test]
fn what_does_not_fit_is_refused_and_what_is_missing_is_named() -> Result<(), Error> {
    let mut renderer = renderer();
    let mut program = compute(
        &renderer,
        1,
        "layout(r32f) uniform image2D heights; uniform float scale; buffer Out { vec4 sum; };
        buffer Spare { int spare; }; layout(binding = 0) uniform atomic_uint idle;
        void main() { sum = scale * imageLoad(heights, ivec2(0)); }",
    );
    let (buffer, frame) = (Buffer::zeroed(&renderer, 20)?, Frame::new(&renderer, 2, 2)?);
    assert_refused(program.set_storage("Typo", &buffer, ..), "`Typo`");
    assert_refused(program.set_storage("Out", &buffer, ..24), "the buffer has 20");
    assert_refused(program.set_storage("Out", &buffer, 2..), "multiple of 4");
    assert_refused(program.set_storage("Out", &buffer, 8..), "at least 16");
    program.set_storage("idle", &buffer, ..)?;

    let layers = Texture::array(Format::R32Float, 2, 2, 3).build(&renderer)?;
    let colors = Texture::flat(Format::Rgba8, 2, 2).build(&renderer)?;
    assert_refused(program.set("heights", &colors), "Rgba8, where the shader says `r32f`");
    assert_refused(program.set("heights", &layers), "3 layers");
    assert_refused(program.set("heights", 0), "has type image2D");
    assert_refused(
        program.set_image("heights", layers.level(0).layer(1).rect(Rect::sized(1, 1))),
        "whole level",
    );
    assert_refused(program.set_image("heights", &frame), "no texture");
    assert_refused(program.set_image("scale", &colors), "has type float");
    assert_refused(
        renderer.draw(&frame, &quadrille::Draw::new(&program).range(0..3)),
        "`Renderer::dispatch`",
    );
    assert_refused(renderer.dispatch(&program, [u32::MAX, 1, 1]), "limit");

    let (sender, warnings) = mpsc::channel();
    let mut renderer = crate::renderer();
    renderer.on_warning(move |warning| _ = sender.send(warning.to_string()));
    renderer.dispatch(&program, [1; 3])?;
    let warnings: Vec<_> = warnings.try_iter().collect();
    assert!(
        warnings.len() == 2 && warnings[0].contains("`heights`") && warnings[1].contains("`Out`"),
        "{warnings:?}"
    );
    Ok(())
}
