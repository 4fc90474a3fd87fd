//! Conway's Game of Life in a compute shader, drawn to `life.png`: `cargo run --release --example life`

use quadrille::{Buffer, Format, PixelFormat, PixelLayout, Program, Rect, Renderer, Texture};

const SIDE: u32 = 256;

const STEP: &str = "#version 430
    layout(local_size_x = 16, local_size_y = 16) in;
    layout(rgba8) readonly uniform image2D before;
    layout(rgba8) writeonly uniform image2D after;
    layout(std430) buffer Census { uint population[]; };
    uniform int generation;

    void main() {
        ivec2 at = ivec2(gl_GlobalInvocationID.xy), size = imageSize(before);
        float crowd = 0;
        for (int i = 0; i < 9; i++) crowd += imageLoad(before, (at + size + ivec2(i % 3, i / 3) - 1) % size).r;

        // Red is the cell, and blue a trail that fades.
        vec4 cell = imageLoad(before, at);
        float lives = float(crowd == 3 || (crowd == 4 && cell.r == 1));
        imageStore(after, at, vec4(lives, lives, max(lives, cell.b - 0.004), 1));
        if (lives == 1) atomicAdd(population[generation], 1);
    }";

/// The last generation, and the population of each.
fn play(generations: i32) -> quadrille::Result<(image::RgbaImage, Vec<u32>)> {
    let mut renderer = Renderer::new()?;
    let world = Texture::flat(Format::Rgba8, SIDE, SIDE);
    let [mut before, mut after] = [world.clone().build(&renderer)?, world.build(&renderer)?];
    let r_pentomino = [0, 1, 1, 1, 1, 0, 0, 1, 0].map(|lives| [255u8 * lives; 4]);
    let middle = before.level(0).rect(Rect { x: 128, y: 128, width: 3, height: 3 });
    renderer.write(middle, PixelLayout::top_down(PixelFormat::RGBA8), &r_pentomino)?;

    let mut step = Program::compute(&renderer, STEP)?;
    let census = Buffer::zeroed(&renderer, 4 * generations as usize)?;
    step.set_storage("Census", &census, ..)?;
    for generation in 0..generations {
        step.set("generation", generation)?;
        step.set("before", &before)?;
        step.set("after", &after)?;
        renderer.dispatch(&step, [SIDE / 16, SIDE / 16, 1])?;
        (before, after) = (after, before);
    }
    Ok((renderer.read_image(&before)?, renderer.read_buffer(&census)?))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (picture, populations) = play(800)?;
    picture.save("life.png")?;
    println!("wrote life.png; the population peaked at {}", populations.iter().max().unwrap_or(&0));
    Ok(())
}

#[test]
fn the_r_pentomino_grows_as_it_is_known_to() -> quadrille::Result<()> {
    let (picture, populations) = play(10)?;
    assert_eq!(populations, [6, 7, 9, 8, 9, 12, 11, 18, 11, 11]);
    assert_eq!(picture.pixels().filter(|pixel| pixel[0] == 255).count(), 11);
    Ok(())
}
