//! Real clients of glow, unchanged, on Quadrille and on Mesa's llvmpipe.

mod llvmpipe;
#[path = "../egui_snapshot/panel.rs"]
mod panel;
mod poster;

use std::ffi::c_void;

use image::RgbaImage;
use quadrille::{Backend, Renderer, gl};

/// Finds OpenGL's functions.
type Loader<'a> = &'a dyn Fn(&str) -> *const c_void;

/// A program that paints to the current context.
struct Client {
    name: &'static str,
    size: [u32; 2],
    paint: fn(Loader<'_>),
}

const EGUI: Client = Client {
    name: "egui",
    size: panel::SIZE,
    // SAFETY: both loaders give the functions of a context that is current.
    paint: |loader| panel::paint(unsafe { egui_glow::glow::Context::from_loader_function(loader) }).unwrap(),
};
const FEMTOVG: Client = Client { name: "femtovg", size: poster::SIZE, paint: poster::paint };

impl Client {
    fn on_quadrille(&self, renderer: &Renderer) -> RgbaImage {
        let surface = gl::Surface::builder(self.size[0], self.size[1]).build(renderer).unwrap();
        (self.paint)(&gl::proc_address);
        surface.read_image().unwrap()
    }

    fn assert_repeatable(&self) {
        let first = self.on_quadrille(&Renderer::new().unwrap());
        let colors: std::collections::HashSet<_> = first.pixels().collect();
        assert!(colors.len() > 200, "{} drew only {} colours", self.name, colors.len());
        for (backend, threads) in Backend::supported().flat_map(|backend| [(backend, 1), (backend, 3)]) {
            let renderer = Renderer::builder().backend(backend).threads(threads).build().unwrap();
            assert!(
                self.on_quadrille(&renderer) == first,
                "{} differs on {backend}, {threads} threads",
                self.name
            );
        }
    }

    /// Nearly every pixel is within rounding of llvmpipe's. The rest may lie on the other side of an edge.
    fn assert_like_llvmpipe(&self) {
        let (ours, theirs) =
            (self.on_quadrille(&Renderer::new().unwrap()), llvmpipe::draw(self.size, self.paint));
        for (picture, driver) in [(&ours, "quadrille"), (&theirs, "llvmpipe")] {
            picture.save(format!("{}/{}-{driver}.png", env!("CARGO_TARGET_TMPDIR"), self.name)).unwrap();
        }
        let difference =
            |(a, b): (&image::Rgba<u8>, &image::Rgba<u8>)| (0..4).map(|i| a[i].abs_diff(b[i])).max();
        let differences: Vec<u8> = ours.pixels().zip(theirs.pixels()).filter_map(difference).collect();
        let apart = differences.iter().filter(|&&difference| difference > 2).count();
        println!(
            "{}: {apart} pixels differ by more than 2, and none by more than {:?}",
            self.name,
            differences.iter().max()
        );
        assert!(
            apart * 1000 < differences.len(),
            "{apart} of {} pixels differ by more than 2",
            differences.len()
        );
    }
}

#[test]
fn egui_draws_the_same_bytes_every_time() {
    EGUI.assert_repeatable();
}

#[test]
fn femtovg_draws_the_same_bytes_every_time() {
    FEMTOVG.assert_repeatable();
}

#[test]
#[ignore = "needs Mesa"]
fn egui_looks_as_on_llvmpipe() {
    EGUI.assert_like_llvmpipe();
}

#[test]
#[ignore = "needs Mesa"]
fn femtovg_looks_as_on_llvmpipe() {
    FEMTOVG.assert_like_llvmpipe();
}
