//! A snapshot test of an egui interface that needs no GPU and no tolerance.
//!
//! `cargo test --example egui_snapshot --features egui` compares with `snapshot.png`, and `cargo run`
//! with the same arguments writes that file anew.

mod panel;

use std::error::Error;

use quadrille::gl::Surface;

const SNAPSHOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/egui_snapshot/snapshot.png");

fn draw() -> Result<image::RgbaImage, Box<dyn Error>> {
    let surface = Surface::new(panel::SIZE[0], panel::SIZE[1])?;
    panel::paint(surface.glow_0_17()?)?;
    Ok(surface.read_image()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    draw()?.save(SNAPSHOT)?;
    println!("wrote {SNAPSHOT}");
    Ok(())
}

#[test]
fn the_interface_looks_as_it_did() -> Result<(), Box<dyn Error>> {
    assert!(draw()? == image::open(SNAPSHOT)?.into_rgba8(), "the picture differs from {SNAPSHOT}");
    Ok(())
}
