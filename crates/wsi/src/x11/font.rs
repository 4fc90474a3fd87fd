//! The glyphs of a core X font, as bitmaps.

use x11rb::connection::Connection as _;
use x11rb::protocol::xproto::{
    ChangeGCAux, Charinfo, ConnectionExt, CreateGCAux, GcontextWrapper, ImageFormat, PixmapWrapper,
    QueryFontReply, Rectangle,
};

use super::connection::Connection;
use crate::{Error, Result};

/// A glyph as `glBitmap` takes it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Glyph {
    pub size: [u16; 2],
    /// From the bitmap's lower left corner to the pen.
    pub origin: [i16; 2],
    pub advance: i16,
    /// Rows of whole bytes, the lowest first, with the leftmost pixel in the highest bit.
    pub bits: Vec<u8>,
}

/// `None` for a character that the font lacks.
fn metrics(font: &QueryFontReply, character: u32) -> Option<Charinfo> {
    let (first, last) = (u32::from(font.min_char_or_byte2), u32::from(font.max_char_or_byte2));
    let (row, column) = if font.max_byte1 == 0 { (0, character) } else { (character >> 8, character & 0xff) };
    let rows = u32::from(font.min_byte1)..=u32::from(font.max_byte1);
    if !rows.contains(&row) || !(first..=last).contains(&column) {
        return None;
    }
    let index = (row - rows.start()) * (last - first + 1) + column - first;
    if font.char_infos.is_empty() {
        Some(font.max_bounds)
    } else {
        font.char_infos.get(index as usize).copied()
    }
}

impl Connection {
    /// Has the server draw each character. One that the font lacks is an empty glyph.
    pub fn glyphs(&self, font: u32, characters: impl Iterator<Item = u32>) -> Result<Vec<Glyph>> {
        let xcb = self.xcb()?;
        let description = xcb.query_font(font)?.reply()?;
        let screen = xcb.setup().roots.first().ok_or(Error::Connection)?;
        let format = xcb.setup().pixmap_formats.iter().find(|format| format.depth == screen.root_depth);
        let pixel_bytes = usize::from(format.ok_or(Error::Visual)?.bits_per_pixel / 8).max(1);

        let (least, most) = (description.min_bounds, description.max_bounds);
        let width = most.right_side_bearing.saturating_sub(least.left_side_bearing).max(1) as u16;
        let height = most.ascent.saturating_add(most.descent).max(1) as u16;
        let pixmap = PixmapWrapper::create_pixmap(xcb, screen.root_depth, screen.root, width, height)?;
        let graphics = GcontextWrapper::create_gc(xcb, pixmap.pixmap(), &CreateGCAux::new().font(font))?;
        let (pixmap, graphics) = (pixmap.pixmap(), graphics.gcontext());

        let draw = |character: u32| {
            let Some(metrics) = metrics(&description, character) else { return Ok(Glyph::default()) };
            let size = [
                metrics.right_side_bearing.saturating_sub(metrics.left_side_bearing).max(0) as u16,
                metrics.ascent.saturating_add(metrics.descent).max(0) as u16,
            ];
            let origin = [metrics.left_side_bearing.saturating_neg(), metrics.descent];
            let mut glyph = Glyph { size, origin, advance: metrics.character_width, bits: Vec::new() };
            if size.contains(&0) {
                return Ok(glyph);
            }
            xcb.change_gc(graphics, &ChangeGCAux::new().foreground(0))?.ignore_error();
            xcb.poly_fill_rectangle(pixmap, graphics, &[Rectangle { x: 0, y: 0, width, height }])?
                .ignore_error();
            xcb.change_gc(graphics, &ChangeGCAux::new().foreground(1))?.ignore_error();
            let text = [1, 0, (character >> 8) as u8, character as u8];
            xcb.poly_text16(pixmap, graphics, origin[0], metrics.ascent, &text)?.ignore_error();
            let image = xcb.get_image(ImageFormat::Z_PIXMAP, pixmap, 0, 0, size[0], size[1], 1)?.reply()?;
            for row in image.data.chunks_exact((image.data.len() / usize::from(size[1])).max(1)).rev() {
                let pixels = row.chunks(pixel_bytes).take(size[0].into());
                let set: Vec<_> = pixels.map(|pixel| pixel.iter().any(|&byte| byte != 0)).collect();
                let byte = |set: &[bool]| {
                    set.iter().zip((0..8).rev()).map(|(&on, bit)| u8::from(on) << bit).sum::<u8>()
                };
                glyph.bits.extend(set.chunks(8).map(byte));
            }
            Ok(glyph)
        };
        characters.map(draw).collect()
    }
}
