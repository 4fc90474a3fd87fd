/* Programs that stream: buffers replaced between draws, flushes, fences, tiny frames and read-backs. */
#include "harness.h"
#include <string.h>

enum { TRIANGLES = 8000, BATCH = 20, FRAMES = 8, SIDE = 84 };

static GLuint flat, textured, heavy, buffers[2], targets[2], textures[2];
static float triangles[TRIANGLES][6];
static uint8_t pixels[WIDTH * HEIGHT * 4];

static void triangles_setup(float size) {
    for (int i = 0; i < TRIANGLES; i++) {
        float x = random01() * 2 - 1, y = random01() * 2 - 1, corners[] = {x, y, x + size, y, x, y + size};
        memcpy(triangles[i], corners, sizeof corners);
    }
    buffer(GL_ARRAY_BUFFER, sizeof triangles, triangles);
    attribute(0, 2, GL_FLOAT, GL_FALSE, 0, 0);
    flat = program(GLSL(
        layout(location = 0) in vec2 position; uniform float time; out vec2 place;
        void main() { place = position; gl_Position = vec4(position * time * 0.6, 0.0, 1.0); }), GLSL(
        in vec2 place; out vec4 color;
        void main() { color = vec4(0.5 + 0.5 * place, 0.5, 1.0); }));
}
static void small_setup(void) { triangles_setup(0.03f); }

static void begin(float t) {
    glUseProgram(flat);
    glUniform1f(uniform(flat, "time"), t);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void draw_batch(int index) { glDrawArrays(GL_TRIANGLES, index * BATCH * 3, BATCH * 3); }

/* replace: the whole buffer is specified again before each draw, at one size or at many. */
static void replace_frame(float t) {
    begin(t);
    for (int i = 0; i < 300; i++) {
        int count = i < 150 ? 7000 : 7000 - i;
        glBufferData(GL_ARRAY_BUFFER, count * sizeof *triangles, triangles + i * 3, GL_STREAM_DRAW);
        draw_batch(i);
    }
}

/* orphan: a small buffer is discarded and filled for each draw, as sprite batchers do. */
static void orphan_frame(float t) {
    begin(t);
    for (int i = 0; i < TRIANGLES / 4; i++) {
        glBufferData(GL_ARRAY_BUFFER, 2048, NULL, GL_STREAM_DRAW);
        glBufferSubData(GL_ARRAY_BUFFER, 0, 4 * sizeof *triangles, triangles + 4 * i);
        glDrawArrays(GL_TRIANGLES, 0, 12);
    }
}

/* ring: unsynchronised mappings of four parts of a buffer, each guarded by a fence. */
static void ring_frame(float t) {
    enum { PART = 200 };
    GLsync fences[4] = {0};
    begin(t);
    for (int i = 0; i < TRIANGLES / PART + 4; i++) {
        GLsync *fence = &fences[i % 4];
        if (*fence) glClientWaitSync(*fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
        glDeleteSync(*fence);
        if (i >= TRIANGLES / PART) continue;
        size_t size = PART * sizeof *triangles;
        GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT | GL_MAP_INVALIDATE_RANGE_BIT;
        memcpy(glMapBufferRange(GL_ARRAY_BUFFER, i % 4 * size, size, access), triangles + i * PART, size);
        glUnmapBuffer(GL_ARRAY_BUFFER);
        glDrawArrays(GL_TRIANGLES, i % 4 * PART * 3, PART * 3);
        *fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    }
}

/* flushes: 2,000 passes of a few microseconds. */
static void flushes_frame(float t) {
    begin(t);
    for (int i = 0; i < TRIANGLES / 4; i++) {
        glDrawArrays(GL_TRIANGLES, i * 12, 12);
        glFlush();
    }
}

static void tiny_setup(void) {
    triangles_setup(0.3f);
    for (int i = 0; i < 2; i++) {
        textures[i] = render_texture(0, GL_RGBA8, SIDE, SIDE, GL_NEAREST);
        targets[i] = framebuffer(GL_COLOR_ATTACHMENT0, textures[i]);
    }
    textured = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D image; in vec2 uv; out vec4 color;
        void main() { color = texture(image, uv).gbra; }));
}

static void copy_texture(GLuint texture, GLuint target) {
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    glBindTexture(GL_TEXTURE_2D, texture);
    glUseProgram(textured);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* tiny: 200 frames of 84x84, each read back at once, as a simulator's camera is. */
static void tiny_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, targets[0]);
    glViewport(0, 0, SIDE, SIDE);
    for (int i = 0; i < 200; i++) {
        begin(t);
        for (int part = 0; part < 5; part++) draw_batch(i + part);
        glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    }
    glViewport(0, 0, 8 * SIDE, 8 * SIDE);
    copy_texture(textures[0], 0);
}

/* pingpong: 400 small passes, each of which samples the one before. */
static void pingpong_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, targets[0]);
    glViewport(0, 0, SIDE, SIDE);
    begin(t);
    for (int part = 0; part < 5; part++) draw_batch(part);
    for (int i = 0; i < 400; i++) copy_texture(textures[i % 2], targets[1 - i % 2]);
    glViewport(0, 0, 8 * SIDE, 8 * SIDE);
    copy_texture(textures[0], 0);
}

static void film_setup(void) {
    for (int i = 0; i < 2; i++) buffers[i] = buffer(GL_PIXEL_PACK_BUFFER, sizeof pixels, NULL);
    heavy = program(FULLSCREEN_VS, GLSL(
        uniform float time; in vec2 uv; out vec4 color;
        void main() {
            vec2 p = uv * 4.0;
            for (int i = 0; i < 12; i++) p += 0.1 * sin(p.yx * 1.3 + time);
            color = vec4(0.5 + 0.5 * cos(p), uv.x, 1.0);
        }));
}

/* The program's own work on a frame: a chain of arithmetic that takes about as long as drawing it. */
static void encode(GLuint pixel_buffer) {
    static volatile uint32_t digest;
    glBindBuffer(GL_PIXEL_PACK_BUFFER, pixel_buffer);
    const uint32_t *words = glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, sizeof pixels, GL_MAP_READ_BIT);
    uint32_t hash = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        hash = (hash ^ words[i]) * 0x9e3779b1u;
        hash = (hash ^ hash >> 15) * 0x85ebca6bu;
    }
    digest += hash;
    glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
}

/* Draws a film through pixel buffers, and works on each frame after `lag` more have been asked for. */
static void film(float t, int lag) {
    for (int i = 0; i < FRAMES + lag; i++) {
        if (i < FRAMES) {
            glUniform1f(uniform(heavy, "time"), t + i * 0.1f);
            glDrawArrays(GL_TRIANGLES, 0, 3);
            glBindBuffer(GL_PIXEL_PACK_BUFFER, buffers[i % 2]);
            glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        }
        if (i >= lag) encode(buffers[(i - lag) % 2]);
    }
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
}

/* lockstep: the program waits for each frame. overlap: it works on one frame while the next is drawn. */
static void lockstep_frame(float t) { film(t, 0); }
static void overlap_frame(float t) { film(t, 1); }

const Scene SCENES[] = {
    {"replace", small_setup, replace_frame},  {"orphan", small_setup, orphan_frame},
    {"ring", small_setup, ring_frame},        {"flushes", small_setup, flushes_frame},
    {"tiny", tiny_setup, tiny_frame},         {"pingpong", tiny_setup, pingpong_frame},
    {"lockstep", film_setup, lockstep_frame}, {"overlap", film_setup, overlap_frame},
    {0},
};
