/* Scenes that spend their time moving texels, or in the state around textures, rather than in shading. */
#include "harness.h"

static GLuint shader, viewer, offscreen;
static uint8_t *bytes;

static const char SHOW_FS[] = GLSL(
    uniform sampler2D image; in vec2 uv; out vec4 color;
    void main() { color = texture(image, uv); });
/* A small square at `place`, as a strip of four vertices. */
static const char SQUARE_VS[] = GLSL(
    uniform vec4 place; out vec2 uv;
    void main() {
        uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);
        gl_Position = vec4(place.xy + uv * place.w, place.z, 1.0);
    });

static void square(int index, float size) {
    glUniform4f(uniform(shader, "place"), sinf(index * 1.3f) * 0.9f, cosf(index * 2.1f) * 0.9f, sinf(index), size);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static void to_window(void) {
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
}

/* Bytes that change slowly, so that filtering them is not sensitive to rounding. */
static void ramp_bytes(size_t count) {
    bytes = malloc(count);
    for (size_t i = 0; i < count; i++) bytes[i] = 128 + 100 * sinf(i / 4 * 0.01f + i % 4);
}

/* terrain: a large texture whose edge is renewed in small patches, as a scrolling map's is. */
static void terrain_setup(void) {
    render_texture(0, GL_RGBA8, 2048, 2048, GL_LINEAR);
    ramp_bytes(2048 * 2048 * 4);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2048, 2048, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    program(FULLSCREEN_VS, SHOW_FS);
}

static void terrain_frame(float t) {
    for (int i = 0; i < 2048; i++)
        glTexSubImage2D(GL_TEXTURE_2D, 0, i & 1 ? 2032 : 0, i / 2 * 2 % 2032, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE,
                        bytes + 4 * (i + (int)(t * 60) % 100));
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* readback: a half-float picture is read as floats, and goes back as packed RGB floats and through a blit. */
static void readback_setup(void) {
    offscreen = framebuffer(GL_COLOR_ATTACHMENT0, render_texture(1, GL_RGBA16F, WIDTH, HEIGHT, GL_NEAREST));
    render_texture(0, GL_RGB32F, 256, 256, GL_NEAREST);
    bytes = malloc(WIDTH * HEIGHT * 16);
    shader = program(FULLSCREEN_VS, GLSL(
        uniform float time; in vec2 uv; out vec4 color;
        void main() { color = vec4(uv, 0.5 + 0.4 * sin(time), 1.0); }));
    viewer = program(SQUARE_VS, SHOW_FS);
}

static void readback_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, offscreen);
    glUseProgram(shader);
    glUniform1f(uniform(shader, "time"), t);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_FLOAT, bytes);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 256, 256, GL_RGB, GL_FLOAT, bytes);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    to_window();
    glUseProgram(viewer);
    glUniform4f(uniform(viewer, "place"), -0.5f, -0.5f, 0, 0.1f);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

/* smoke: soft particles, which fade by the depth buffer that is still attached. */
static void smoke_setup(void) {
    offscreen = framebuffer(GL_COLOR_ATTACHMENT0, render_texture(1, GL_RGBA8, WIDTH, HEIGHT, GL_NEAREST));
    GLuint depths = render_texture(0, GL_DEPTH_COMPONENT24, WIDTH, HEIGHT, GL_NEAREST);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depths, 0);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    program(FULLSCREEN_VS, GLSL(in vec2 uv; out vec4 color; void main() { color = vec4(0); gl_FragDepth = 0.5 + 0.5 * uv.x; }));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    shader = program(SQUARE_VS, GLSL(
        uniform sampler2D depths; out vec4 color;
        void main() { color = vec4(0.3 * (texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r - gl_FragCoord.z)); }));
}

static void smoke_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, offscreen);
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < 200; i++) square(i + (int)t, 0.1f);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    to_window();
}

/* props: one program, with a different mixture of formats and filters for each of many objects. */
static void props_setup(void) {
    for (int i = 0; i < 3; i++) pattern_texture(i, 32, i ? i == 1 ? GL_LINEAR : GL_LINEAR_MIPMAP_LINEAR : GL_NEAREST);
    shader = program(SQUARE_VS, GLSL(
        uniform sampler2D maps[4]; in vec2 uv; out vec4 color;
        void main() {
            color = 0.25 * (texture(maps[0], uv) + texture(maps[1], uv) + texture(maps[2], uv) + texture(maps[3], uv));
        }));
}

static void props_frame(float t) {
    static const char *const names[] = {"maps[0]", "maps[1]", "maps[2]", "maps[3]"};
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < 81; i++) {
        for (int map = 0, digits = i; map < 4; map++, digits /= 3) glUniform1i(uniform(shader, names[map]), digits % 3);
        square(i + (int)t, 0.2f);
    }
}

/* spotlight: a large shadow map is cleared for a few small casters. */
static void spotlight_setup(void) {
    offscreen = framebuffer(GL_DEPTH_ATTACHMENT, render_texture(0, GL_DEPTH_COMPONENT24, 4096, 4096, GL_NEAREST));
    viewer = program(FULLSCREEN_VS, SHOW_FS);
    shader = program(SQUARE_VS, GLSL(void main() {}));
}

static void spotlight_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, offscreen);
    glViewport(0, 0, 4096, 4096);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    glUseProgram(shader);
    for (int i = 0; i < 30; i++) square(i + (int)t, 0.06f);
    glDisable(GL_DEPTH_TEST);
    to_window();
    glUseProgram(viewer);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

const Scene SCENES[] = {
    {"terrain", terrain_setup, terrain_frame},
    {"readback", readback_setup, readback_frame},
    {"smoke", smoke_setup, smoke_frame},
    {"props", props_setup, props_frame},
    {"spotlight", spotlight_setup, spotlight_frame},
    {0},
};
