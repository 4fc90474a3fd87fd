//! A small interface, painted by `egui_glow` as it would be in a window.

use std::sync::Arc;

use egui::{Color32, RawInput, Rect, Ui, pos2, vec2};
use egui_glow::{Painter, PainterError, glow};

pub const SIZE: [u32; 2] = [320, 200];

fn interface(ui: &mut Ui) {
    egui::CentralPanel::default().show(ui, |ui| {
        ui.heading("Dance card");
        ui.separator();
        ui.checkbox(&mut true, "Live orchestra");
        ui.add(egui::Slider::new(&mut 116, 60..=180).text("tempo"));
        ui.add(egui::ProgressBar::new(0.6).text("Third figure of five"));
        ui.horizontal(|ui| {
            let _ = ui.button("Bow");
            let _ = ui.selectable_label(true, "Turn");
            ui.colored_label(Color32::GOLD, "Change partners");
        });
        for (index, color) in [Color32::RED, Color32::GREEN, Color32::LIGHT_BLUE].into_iter().enumerate() {
            ui.painter().circle_filled(
                pos2(130.0 + 30.0 * index as f32, 163.0),
                26.0,
                color.gamma_multiply(0.5),
            );
        }
    });
}

/// Paints one frame to the context's default framebuffer.
pub fn paint(gl: glow::Context) -> Result<(), PainterError> {
    let screen = Rect::from_min_size(pos2(0.0, 0.0), vec2(SIZE[0] as f32, SIZE[1] as f32));
    let egui = egui::Context::default();
    let mut output = egui.run_ui(RawInput { screen_rect: Some(screen), ..RawInput::default() }, interface);
    let primitives = egui.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);

    let mut painter = Painter::new(Arc::new(gl), "", None, false)?;
    painter.clear(SIZE, [0.0, 0.0, 0.0, 1.0]);
    painter.paint_and_update_textures(SIZE, output.pixels_per_point, &primitives, &mut output.textures_delta);
    painter.destroy();
    Ok(())
}
