//! wgpu with no GPU: a compute shader and a draw in WGSL, and a snapshot test that needs no tolerance.
//!
//! `cargo run --example wgpu_snapshot --features wgpu` writes `sunflower.png`, and `cargo test` with the same
//! arguments compares with `snapshot.png`.

use image::RgbaImage;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SIDE: u32 = 128;
const SEEDS: u32 = 256;
const SEED_BYTES: u64 = size_of::<[f32; 4]>() as u64;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

fn main() -> Result<()> {
    // SAFETY: everything stays on this thread, which has no other context.
    let adapter = unsafe { quadrille::wgpu::adapter() }?;
    sunflower(&adapter)?.save("sunflower.png")?;
    println!("{} drew sunflower.png", adapter.get_info().name);
    Ok(())
}

/// From here on, nothing is particular to Quadrille.
fn sunflower(adapter: &wgpu::Adapter) -> Result<RgbaImage> {
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let module = device.create_shader_module(wgpu::include_wgsl!("sunflower.wgsl"));
    let buffer = |size, usage| {
        device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    };
    let seeds =
        buffer(u64::from(SEEDS) * SEED_BYTES, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::VERTEX);
    let pixels =
        buffer((4 * SIDE * SIDE).into(), wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ);

    let mut encoder = device.create_command_encoder(&Default::default());
    place(&device, &module, &mut encoder, &seeds);
    let target = draw(&device, &module, &mut encoder, &seeds);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() };
    let copy = wgpu::TexelCopyBufferInfo { buffer: &pixels, layout };
    encoder.copy_texture_to_buffer(target.as_image_copy(), copy, target.size());
    queue.submit([encoder.finish()]);

    pixels.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let bytes = pixels.get_mapped_range(..)?.to_vec();
    Ok(RgbaImage::from_raw(SIDE, SIDE, bytes).ok_or("the buffer is too small")?)
}

fn place(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    encoder: &mut wgpu::CommandEncoder,
    seeds: &wgpu::Buffer,
) {
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: seeds.as_entire_binding() }],
    });
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.dispatch_workgroups(SEEDS / 64, 1, 1);
}

fn draw(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    encoder: &mut wgpu::CommandEncoder,
    seeds: &wgpu::Buffer,
) -> wgpu::Texture {
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: SEED_BYTES,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &wgpu::vertex_attr_array![0 => Float32x4],
            })],
        },
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState {
                blend: Some(wgpu::BlendState::ALPHA_BLENDING),
                ..FORMAT.into()
            })],
        }),
        multiview_mask: None,
        cache: None,
    });
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &target.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                store: wgpu::StoreOp::Store,
            },
        })],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_vertex_buffer(0, seeds.slice(..));
    pass.draw(0..4, 0..SEEDS);
    target
}

#[cfg(test)]
mod tests {
    use quadrille::gl::Surface;
    use quadrille::golden::Golden;
    use quadrille::{Backend, Renderer};

    use super::*;

    const SNAPSHOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/wgpu_snapshot/snapshot.png");

    #[test]
    fn the_picture_is_as_it_was_even_after_a_second_adapter() -> Result<()> {
        // SAFETY: as in `main`.
        let (first, second) = unsafe { (quadrille::wgpu::adapter()?, quadrille::wgpu::adapter()?) };
        let picture = sunflower(&first)?;
        Golden::new(SNAPSHOT).compare(&picture)?;
        assert!(sunflower(&second)? == picture);

        // Where arithmetic puts the last seed, the picture has its colour.
        let (age, angle) = ((255.5f32 / 256.0).sqrt(), 255.0 * 2.399_963_2f32);
        let [x, y] = [angle.cos(), -angle.sin()].map(|along| (64.0 * (1.0 + 0.92 * age * along)) as u32);
        assert_eq!((picture[(x, y)].0, picture[(0, 0)].0), ([255, 204, 25, 255], [0, 0, 0, 255]));
        Ok(())
    }

    #[test]
    fn every_back_end_draws_the_same_bytes_on_a_thread_that_took_the_context_over() -> Result<()> {
        for (backend, threads) in Backend::supported().zip([1, 2, 3]) {
            let renderer = Renderer::builder().backend(backend).threads(threads).build()?;
            let surface = Surface::builder(1, 1).build(&renderer)?;
            // SAFETY: the other thread makes the surface current, and drops it after the adapter.
            let adapter = unsafe { surface.wgpu_adapter() }?;
            surface.release();
            let thread = std::thread::spawn(move || {
                surface.make_current().unwrap();
                let picture = sunflower(&adapter).unwrap();
                drop(adapter);
                picture
            });
            Golden::new(SNAPSHOT).compare(&thread.join().unwrap())?;
        }
        Ok(())
    }
}
