//! Vector art by femtovg, which fills concave paths and joins strokes through the stencil buffer.

use femtovg::renderer::OpenGl;
use femtovg::{
    Canvas, Color, FillRule, ImageFlags, LineCap, LineJoin, Paint, Path, PixelFormat, RenderTarget,
};

use crate::Loader;

pub const SIZE: [u32; 2] = [400, 300];

pub fn paint(loader: Loader<'_>) {
    // SAFETY: the loader gives the functions of a context that is current.
    let mut canvas = Canvas::new(unsafe { OpenGl::new_from_function(loader) }.unwrap()).unwrap();
    canvas.set_size(SIZE[0], SIZE[1], 1.0);
    canvas.clear_rect(0, 0, SIZE[0], SIZE[1], Color::rgb(24, 28, 44));

    let mut card = Path::new();
    card.rounded_rect(20.0, 20.0, 360.0, 260.0, 24.0);
    let dusk =
        Paint::linear_gradient(0.0, 20.0, 0.0, 280.0, Color::rgb(40, 70, 140), Color::rgb(240, 150, 90));
    canvas.fill_path(&card, &dusk);

    let mut star = Path::new();
    star.move_to(110.0, 40.0);
    for [x, y] in [[151.0, 167.0], [43.0, 88.0], [177.0, 88.0], [69.0, 167.0]] {
        star.line_to(x, y);
    }
    star.close();
    let glow =
        Paint::radial_gradient(110.0, 110.0, 10.0, 70.0, Color::white(), Color::rgba(255, 200, 40, 200));
    canvas.fill_path(&star, &glow.with_fill_rule(FillRule::EvenOdd));

    let mut ribbon = Path::new();
    ribbon.move_to(50.0, 240.0);
    ribbon.bezier_to(420.0, 60.0, -20.0, 60.0, 350.0, 240.0);
    let ink = Paint::color(Color::rgba(255, 255, 255, 130)).with_line_width(14.0);
    canvas.stroke_path(&ribbon, &ink.with_line_cap(LineCap::Round).with_line_join(LineJoin::Round));

    paint_tiled_disc(&mut canvas);
    canvas.flush();
}

/// Draws a tile to a texture, and fills a turned and clipped disc with it.
fn paint_tiled_disc(canvas: &mut Canvas<OpenGl>) {
    let flags = ImageFlags::REPEAT_X | ImageFlags::REPEAT_Y;
    let tile = canvas.create_image_empty(16, 16, PixelFormat::Rgba8, flags).unwrap();
    canvas.set_render_target(RenderTarget::Image(tile));
    canvas.clear_rect(0, 0, 16, 16, Color::rgb(20, 90, 80));
    let mut dot = Path::new();
    dot.circle(8.0, 8.0, 5.0);
    canvas.fill_path(&dot, &Paint::color(Color::rgb(150, 230, 190)));
    canvas.set_render_target(RenderTarget::Screen);

    let mut disc = Path::new();
    disc.circle(295.0, 105.0, 62.0);
    canvas.scissor(240.0, 30.0, 130.0, 120.0);
    canvas.fill_path(&disc, &Paint::image(tile, 0.0, 0.0, 22.0, 22.0, 0.5, 1.0));
}
