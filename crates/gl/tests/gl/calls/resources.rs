//! Calls on buffers, textures and framebuffers.

use super::Calls;
use super::queries::SAMPLING;
use crate::harness::*;

const BUFFERS: &[u32] = &[
    ARRAY_BUFFER,
    ELEMENT_ARRAY_BUFFER,
    UNIFORM_BUFFER,
    TRANSFORM_FEEDBACK_BUFFER,
    PIXEL_PACK_BUFFER,
    PIXEL_UNPACK_BUFFER,
];
const TEXTURES: [u32; 4] = [TEXTURE_2D, TEXTURE_CUBE_MAP, TEXTURE_3D, TEXTURE_2D_ARRAY];
const FLAT: &[u32] = &[TEXTURE_2D, TEXTURE_2D, TEXTURE_CUBE_MAP_POSITIVE_X, TEXTURE_CUBE_MAP_NEGATIVE_Z];
const FRAMEBUFFERS: &[u32] = &[FRAMEBUFFER, DRAW_FRAMEBUFFER, READ_FRAMEBUFFER];
const POINTS_OF_ATTACHMENT: &[u32] =
    &[COLOR_ATTACHMENT0, COLOR_ATTACHMENT0, COLOR_ATTACHMENT1, DEPTH_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT];
/// An internal format, and a format and type of pixels for it.
const FORMATS: &[[u32; 3]] = &[
    [RGBA, RGBA, UNSIGNED_BYTE],
    [RGBA8, RGBA, UNSIGNED_BYTE],
    [RGB565, RGB, UNSIGNED_SHORT_5_6_5],
    [LUMINANCE_ALPHA, LUMINANCE_ALPHA, UNSIGNED_BYTE],
    [SRGB8_ALPHA8, RGBA, UNSIGNED_BYTE],
    [RGBA32F, RGBA, FLOAT],
    [R16I, RED_INTEGER, SHORT],
    [RGB8, RGB, UNSIGNED_BYTE],
    [RGB9_E5, RGB, FLOAT],
    [R11F_G11F_B10F, RGB, HALF_FLOAT],
    [RGB10_A2UI, RGBA_INTEGER, UNSIGNED_INT_2_10_10_10_REV],
    [RG8_SNORM, RG, BYTE],
    [DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8],
    [DEPTH_COMPONENT16, DEPTH_COMPONENT, UNSIGNED_SHORT],
    [DEPTH32F_STENCIL8, DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV],
];

impl Calls<'_> {
    pub(super) unsafe fn buffer_call(&mut self) {
        let (target, name) = (self.known(BUFFERS), self.name());
        let (start, size) = (self.any() as isize, self.small() as isize * 64);
        unsafe {
            match self.byte() % 10 {
                0 | 1 => glBindBuffer(target, name),
                2 | 3 => glBufferData(target, size, self.pointer(), STREAM_DRAW),
                4 => glBufferSubData(target, start, size / 8, self.pointer()),
                5 => glBindBufferRange(target, self.name() / 2, name, start * 16, size),
                6 => glCopyBufferSubData(target, self.known(BUFFERS), start, self.any() as isize, size / 64),
                7 => {
                    _ = glMapBufferRange(target, start, size, self.pick(&[MAP_READ_BIT, MAP_WRITE_BIT, 0xff]))
                }
                8 => _ = glUnmapBuffer(target),
                _ => glDeleteBuffers(1, &name),
            }
        }
    }

    pub(super) unsafe fn texture_call(&mut self) {
        let kind = usize::from(self.pick(&[0u8, 0, 0, 1, 2, 3]));
        let (target, flat, level) = (TEXTURES[kind], self.known(FLAT), self.level());
        let [internal, format, pixels] = self.pick(FORMATS);
        let (x, y, width, data) = (self.any(), self.small(), self.small(), self.pointer());
        let height = if self.byte() < 200 { width } else { self.small() };
        unsafe {
            match self.byte() % 15 {
                0 => glBindTexture(target, self.pick(&[0, 1, kind as u32 + 1, kind as u32 + 1])),
                1..=3 => glTexImage2D(flat, level, internal, width, height, 0, format, pixels, data),
                4 => glTexImage3D(target, level, internal, width, height, y, 0, format, pixels, data),
                5 => glTexSubImage2D(flat, level, x, y, width, height, format, pixels, data),
                6 => glCompressedTexImage2D(flat, level, COMPRESSED_RGB8_ETC2, width, height, 0, 8, data),
                7 => glCopyTexImage2D(flat, level, internal, x, y, width, height, 0),
                8 => glCopyTexSubImage2D(flat, level, self.any(), 0, x, y, width, height),
                9 => glTexStorage2D(target, level + 1, internal, width, height),
                10 => glGenerateMipmap(target),
                11 => glTexParameteri(target, self.pick(&[TEXTURE_BASE_LEVEL, TEXTURE_MAX_LEVEL]), x),
                12 => glTexParameteri(
                    target,
                    TEXTURE_MIN_FILTER,
                    self.known(&[NEAREST, LINEAR, LINEAR_MIPMAP_LINEAR]) as i32,
                ),
                13 => glPixelStorei(
                    self.known(&[
                        PACK_ROW_LENGTH,
                        PACK_SKIP_ROWS,
                        UNPACK_ROW_LENGTH,
                        UNPACK_IMAGE_HEIGHT,
                        UNPACK_ALIGNMENT,
                        UNPACK_SKIP_PIXELS,
                        UNPACK_SKIP_IMAGES,
                        PACK_SKIP_PIXELS,
                    ]),
                    y,
                ),
                _ => glDeleteTextures(1, &self.name()),
            }
        }
    }

    /// The calls for layers and for compressed texels.
    pub(super) unsafe fn volume_call(&mut self) {
        let (target, level) = (self.known(&TEXTURES[2..]), self.level());
        let [internal, format, pixels] = self.pick(FORMATS);
        let [x, y, z] = [self.any(), self.small(), self.any()];
        let [width, height, depth] = [(); 3].map(|()| self.small());
        let (blocks, block_bytes) = self.pick(&[
            (COMPRESSED_RGB8_ETC2, 8),
            (COMPRESSED_RGBA8_ETC2_EAC, 16),
            (COMPRESSED_SIGNED_R11_EAC, 8),
        ]);
        let bytes = (width + 3) / 4 * ((height + 3) / 4) * block_bytes - self.pick(&[0, 0, 0, 1]);
        let data = self.pointer();
        unsafe {
            match self.byte() % 9 {
                0 => glTexStorage3D(target, level + 1, self.known(&[internal, blocks]), width, height, depth),
                1 => glTexSubImage3D(target, level, x, y, z, width, height, depth, format, pixels, data),
                2 => glCopyTexSubImage3D(target, level, x, y, z, self.any(), self.any(), width, height),
                3 => glCompressedTexImage3D(
                    target,
                    level,
                    blocks,
                    width,
                    height,
                    depth,
                    0,
                    bytes * depth,
                    data,
                ),
                4 => glCompressedTexSubImage3D(
                    target,
                    level,
                    x,
                    y,
                    z,
                    width,
                    height,
                    depth,
                    blocks,
                    bytes * depth,
                    data,
                ),
                5 => glCompressedTexImage2D(self.known(FLAT), level, blocks, width, height, 0, bytes, data),
                6 => glCompressedTexSubImage2D(
                    self.known(FLAT),
                    level,
                    x,
                    y,
                    width,
                    height,
                    blocks,
                    bytes,
                    data,
                ),
                7 => glTexParameterf(self.known(&TEXTURES), self.known(SAMPLING), self.parameter()),
                _ => glActiveTexture(TEXTURE0 + self.pick(&[0, 0, 1, 31, 32])),
            }
        }
    }

    pub(super) unsafe fn framebuffer_call(&mut self) {
        let (target, point, name) = (self.known(FRAMEBUFFERS), self.known(POINTS_OF_ATTACHMENT), self.name());
        let [internal, format, pixels] = self.pick(FORMATS);
        let [x0, y0, x1, y1] = [(); 4].map(|()| self.any());
        let mask = self.pick(&[COLOR_BUFFER_BIT, DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT, 0x4500]);
        unsafe {
            match self.byte() % 18 {
                0 | 1 => glBindFramebuffer(target, name / 2),
                2 => glFramebufferTexture2D(target, point, self.known(FLAT), name, self.level()),
                3 => glFramebufferTextureLayer(target, point, name + 1, self.level(), x0),
                4 => glFramebufferRenderbuffer(target, point, RENDERBUFFER, name),
                5 => glBindRenderbuffer(RENDERBUFFER, name),
                6 => {
                    glRenderbufferStorageMultisample(RENDERBUFFER, self.pick(&[0, 0, 4, 5]), internal, x0, y0)
                }
                7 => glBlitFramebuffer(
                    x0,
                    y0,
                    x1,
                    y1,
                    self.any(),
                    y0,
                    self.any(),
                    y1,
                    mask,
                    self.known(&[NEAREST, LINEAR]),
                ),
                8 => glReadnPixels(x0, y0, x1, y1, format, pixels, 1 << 16, self.pointer()),
                9 => glDrawBuffers(2, [self.pick(&[NONE, COLOR_ATTACHMENT0]), COLOR_ATTACHMENT1].as_ptr()),
                10 => glClearBufferiv(self.known(&[COLOR, STENCIL]), x0, [y0; 4].as_ptr()),
                11 => glClearBufferfv(self.known(&[COLOR, DEPTH]), x0, [self.float(); 4].as_ptr()),
                12 => glClearBufferfi(DEPTH_STENCIL, x0, self.float(), y0),
                13 => {
                    glInvalidateSubFramebuffer(target, 1, &self.known(&[point, COLOR, DEPTH]), x0, y0, x1, y1)
                }
                14 => glReadBuffer(self.known(&[point, BACK, NONE])),
                15 => self.pick(&[glDeleteFramebuffers, glDeleteRenderbuffers])(1, &name),
                _ => glClear(mask),
            }
        }
    }
}
