/* More scenes, of what everyday programs do. Run them with `race --source everyday.c`. */
#include "harness.h"

static GLuint first, second, target;
static int index_count;

static void fullscreen(GLuint id, float t) {
    glUseProgram(id);
    glUniform1f(uniform(id, "time"), t);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void fullscreen_frame(float t) { fullscreen(first, t); }

static void blend_over(void) {
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

static void begin_3d(GLuint id, float t, float distance) {
    float matrix[16];
    camera(matrix, t, 0.5f, distance);
    glUseProgram(id);
    glUniformMatrix4fv(uniform(id, "camera"), 1, GL_FALSE, matrix);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static uint8_t *ripples(int width, int height, int seed) {
    uint8_t *bytes = malloc((size_t)width * height);
    for (int i = 0; i < width * height; i++)
        bytes[i] = 128 + 100 * sinf(i % width * 0.11f + seed) * cosf(i / width * 0.07f);
    return bytes;
}

/* text: 240 scissored panels and their labels, each from a buffer that is rewritten before its draw. */
typedef struct { float x, y, u, v; uint8_t tint[4]; } Corner;
static void text_setup(void) {
    render_texture(0, GL_R8, 256, 256, GL_LINEAR);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 256, 256, GL_RED, GL_UNSIGNED_BYTE, ripples(256, 256, 0));
    buffer(GL_ARRAY_BUFFER, 6 * 64 * sizeof(Corner), NULL);
    attribute(0, 4, GL_FLOAT, GL_FALSE, sizeof(Corner), 0);
    attribute(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(Corner), 16);
    first = program(GLSL(
        layout(location = 0) in vec4 corner; layout(location = 1) in vec4 rgba; out vec2 uv; out vec4 tint;
        void main() { uv = corner.zw; tint = rgba; gl_Position = vec4(corner.xy / vec2(640.0, 360.0) - 1.0, 0.0, 1.0); }), GLSL(
        uniform sampler2D glyphs; in vec2 uv; in vec4 tint; out vec4 color;
        void main() { color = vec4(tint.rgb, tint.a * texture(glyphs, uv).r); }));
    blend_over();
}
static Corner *add_box(Corner *out, float x, float y, float width, float height, int glyph, int shade) {
    static const int corners[] = {0, 1, 2, 2, 1, 3};
    for (int i = 0; i < 6; i++) {
        int right = corners[i] & 1, up = corners[i] >> 1;
        *out++ = (Corner){x + right * width, y + up * height, (glyph % 28 * 9 + right * 8) / 256.0f,
                          (glyph / 28 * 13 + up * 12) / 256.0f, {shade, 255 - shade, 200, 230}};
    }
    return out;
}
static void text_frame(float t) {
    Corner corners[6 * 64];
    glDisable(GL_SCISSOR_TEST);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    for (int panel = 0; panel < 240; panel++) {
        int x = panel % 10 * 128, y = panel / 10 * 30;
        Corner *end = add_box(corners, x, y, 126, 28, 0, panel);
        for (int i = 0; i < 30; i++) end = add_box(end, x + 3 + i % 15 * 8, y + 2 + i / 15 * 13, 8, 12, (int)(i * 7 + t * 50) % 90, 250);
        glBufferSubData(GL_ARRAY_BUFFER, 0, (end - corners) * sizeof *end, corners);
        glScissor(x + 1, y + 1, 120, 26);
        glDrawArrays(GL_TRIANGLES, 0, end - corners);
    }
}

/* points: 200,000 round, blended points of 1 to 6 pixels. */
static void points_setup(void) {
    static float places[200000][4];
    for (int i = 0; i < 200000; i++)
        for (int c = 0; c < 4; c++) places[i][c] = random01() * 2 - 1;
    buffer(GL_ARRAY_BUFFER, sizeof places, places);
    attribute(0, 4, GL_FLOAT, GL_FALSE, 0, 0);
    first = program(GLSL(
        layout(location = 0) in vec4 place; uniform float time; out vec3 tint;
        void main() { tint = abs(place.xyz); gl_PointSize = 3.5 + 2.5 * place.w; gl_Position = vec4(place.xy * (0.8 + 0.1 * time), 0.0, 1.0); }), GLSL(
        in vec3 tint; out vec4 color;
        void main() { color = vec4(tint, max(0.5 - length(gl_PointCoord - 0.5), 0.0)); }));
    blend_over();
}
static void points_frame(float t) {
    glClear(GL_COLOR_BUFFER_BIT);
    glUniform1f(uniform(first, "time"), t);
    glDrawArrays(GL_POINTS, 0, 200000);
}

/* lines: 40 plots of 500 short segments, and 400 long lines across them. */
static void lines_setup(void) {
    first = program(GLSL(
        uniform float time; uniform vec2 pace; out vec3 tint;
        void main() {
            float x = float(gl_VertexID) * pace.x, row = float(gl_InstanceID) * pace.y;
            tint = vec3(0.8, 0.6, 0.4) + 0.02 * x;
            gl_Position = vec4(x * 1.9 - 0.95, row * 1.7 - 0.85 + 0.05 * sin(x * 40.0 + time), 0.0, 1.0);
        }), GLSL(in vec3 tint; out vec4 color; void main() { color = vec4(tint, 1.0); }));
}
static void lines_frame(float t) {
    glClear(GL_COLOR_BUFFER_BIT);
    glUniform1f(uniform(first, "time"), t);
    glUniform2f(uniform(first, "pace"), 1 / 500.0f, 1 / 40.0f);
    glDrawArraysInstanced(GL_LINE_STRIP, 0, 501, 40);
    glUniform2f(uniform(first, "pace"), 1, 1 / 400.0f);
    glDrawArraysInstanced(GL_LINES, 0, 2, 400);
}

static const char PILE_VS[] = GLSL(
    layout(location = 0) in vec3 position; layout(location = 1) in vec4 packed_normal; layout(location = 2) in vec2 texcoord;
    uniform mat4 camera; out vec3 world, normal; out vec2 uv;
    void main() {
        world = position * 0.9 + vec3(3.4, 1.3, 3.4) * sin(float(gl_InstanceID) * vec3(2.4, 1.1, 3.7));
        normal = packed_normal.xyz;
        uv = texcoord * vec2(2.0, 1.0);
        gl_Position = camera * vec4(world, 1.0);
    });

/* cutout: overlapping objects whose texture discards a third of their fragments. */
static void cutout_setup(void) {
    index_count = torus(32, 16);
    pattern_texture(0, 256, GL_LINEAR_MIPMAP_LINEAR);
    first = program(PILE_VS, GLSL(
        uniform sampler2D leaves; in vec3 normal; in vec2 uv; out vec4 color;
        void main() { color = texture(leaves, uv); if (color.a < 0.4) discard; color.rgb *= 0.7 + 0.3 * normal.y; }));
}
static void cutout_frame(float t) {
    begin_3d(first, t, 7.5f);
    glDrawElementsInstanced(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, 0, 48);
}

/* deferred: three targets (sRGB, 10-bit and half float), then lighting from them. */
static void deferred_setup(void) {
    index_count = torus(32, 16);
    GLenum formats[] = {GL_SRGB8_ALPHA8, GL_RGB10_A2, GL_RGBA16F, GL_DEPTH_COMPONENT24};
    GLenum points[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2, GL_DEPTH_ATTACHMENT};
    target = framebuffer(points[0], 0);
    for (int i = 0; i < 4; i++)
        glFramebufferTexture2D(GL_FRAMEBUFFER, points[i], GL_TEXTURE_2D, render_texture(i, formats[i], WIDTH, HEIGHT, GL_NEAREST), 0);
    glDrawBuffers(3, points);
    first = program(PILE_VS, GLSL(
        in vec3 world, normal; in vec2 uv; layout(location = 0) out vec4 outputs[3];
        void main() { outputs[0] = vec4(uv * 0.4, 0.3, 1.0); outputs[1] = vec4(normalize(normal) * 0.5 + 0.5, 1.0); outputs[2] = vec4(world, 1.0); }));
    second = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D albedo, normals, places; in vec2 uv; out vec4 color;
        void main() {
            vec3 n = texture(normals, uv).xyz * 2.0 - 1.0, l = normalize(vec3(3.0, 6.0, 2.0) - texture(places, uv).xyz);
            color = vec4(sqrt(texture(albedo, uv).rgb * (0.2 + max(dot(n, l), 0.0))), 1.0);
        }));
    glUniform1i(uniform(second, "normals"), 1);
    glUniform1i(uniform(second, "places"), 2);
}
static void deferred_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    begin_3d(first, t, 7.5f);
    glDrawElementsInstanced(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, 0, 48);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDisable(GL_DEPTH_TEST);
    fullscreen(second, t);
}

/* glow: four layers blended into a half-float target, then tone-mapped. */
static void glow_setup(void) {
    target = framebuffer(GL_COLOR_ATTACHMENT0, render_texture(0, GL_RGBA16F, WIDTH, HEIGHT, GL_LINEAR));
    first = program(FULLSCREEN_VS, GLSL(
        uniform float time; in vec2 uv; out vec4 color;
        void main() { vec2 d = uv - fract(time * vec2(0.37, 0.71)); color = vec4(vec3(0.05, 0.03, 0.02) / (0.01 + dot(d, d)), 0.5); }));
    second = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D light; in vec2 uv; out vec4 color;
        void main() { vec3 c = texture(light, uv * 0.9).rgb; color = vec4(c / (c + 1.0), 1.0); }));
}
static void glow_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    glClear(GL_COLOR_BUFFER_BIT);
    blend_over();
    for (int i = 0; i < 4; i++) fullscreen(first, t + i);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDisable(GL_BLEND);
    fullscreen(second, t);
}

/* video: three 1080p planes uploaded each frame, converted, scaled and read back. */
static uint8_t *planes[3];
static void video_setup(void) {
    first = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D luma, blue, red; in vec2 uv; out vec4 color;
        void main() {
            vec3 yuv = vec3(texture(luma, uv).r, texture(blue, uv).r, texture(red, uv).r) - vec3(0.0625, 0.5, 0.5);
            color = vec4(mat3(1.164, 1.164, 1.164, 0.0, -0.213, 2.112, 1.793, -0.533, 0.0) * yuv, 1.0);
        }));
    glUniform1i(uniform(first, "blue"), 1);
    glUniform1i(uniform(first, "red"), 2);
    for (int i = 0; i < 3; i++) {
        render_texture(i, GL_R8, 1920 >> !!i, 1080 >> !!i, GL_LINEAR);
        planes[i] = ripples(1920 >> !!i, 1080 >> !!i, i);
    }
}
static void video_frame(float t) {
    static uint8_t pixels[WIDTH * HEIGHT * 4];
    for (int i = 0; i < 3; i++) {
        glActiveTexture(GL_TEXTURE0 + i);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1920 >> !!i, 1080 >> !!i, GL_RED, GL_UNSIGNED_BYTE, planes[i]);
    }
    fullscreen(first, t);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

/* noise: five octaves of value noise from an integer hash. */
static void noise_setup(void) {
    first = program(FULLSCREEN_VS, GLSL(
        uniform float time; in vec2 uv; out vec4 color;
        float hash(uvec2 cell) {
            uint state = (cell.x + cell.y * 7919u) * 747796405u + 2891336453u;
            uint word = (state >> (state >> 28u) + 4u ^ state) * 277803737u;
            return float(word >> 22u ^ word) / 4294967296.0;
        }
        float noise(vec2 p) {
            uvec2 cell = uvec2(p);
            vec2 f = smoothstep(0.0, 1.0, fract(p));
            return mix(mix(hash(cell), hash(cell + uvec2(1, 0)), f.x), mix(hash(cell + uvec2(0, 1)), hash(cell + 1u), f.x), f.y);
        }
        void main() {
            float sum = 0.0;
            for (int i = 0; i < 5; i++) sum += noise((uv + time) * float(6 << i)) / float(2 << i);
            color = vec4(sum, sum * sum, 1.0 - sum, 1.0);
        }));
}

const Scene SCENES[] = {
    {"text", text_setup, text_frame},       {"points", points_setup, points_frame},
    {"lines", lines_setup, lines_frame},    {"cutout", cutout_setup, cutout_frame},
    {"deferred", deferred_setup, deferred_frame}, {"glow", glow_setup, glow_frame},
    {"video", video_setup, video_frame},    {"noise", noise_setup, fullscreen_frame},
    {0},
};
