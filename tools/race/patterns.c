/* Ways of using the API that put the cost somewhere other than one big draw. */
#include "harness.h"

static GLuint first, second, programs[8], textures[64], targets[64], buffers[2], query;
static int index_count;
static uint8_t bytes[WIDTH * HEIGHT * 8];

static const char QUAD_VS[] = GLSL(
    uniform vec4 box; out vec2 uv;
    void main() {
        uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);
        gl_Position = vec4(box.xy + uv * box.zw, 0.0, 1.0);
    });
static const char IMAGE_FS[] = GLSL(
    uniform sampler2D image; in vec2 uv; out vec4 color;
    void main() { color = texture(image, uv); });
static const char MESH_VS[] = GLSL(
    layout(location = 0) in vec3 position; layout(location = 1) in vec4 packed_normal;
    uniform mat4 camera; uniform vec4 place; out vec3 normal;
    void main() { normal = packed_normal.xyz; gl_Position = camera * vec4(position * place.w + place.xyz, 1.0); });
static const char LIT_FS[] = GLSL(
    in vec3 normal; out vec4 color;
    void main() { color = vec4(0.5 + 0.5 * normalize(normal), 1.0); });

static void quad(GLuint id, float x, float y, float width, float height) {
    glUniform4f(uniform(id, "box"), x, y, width, height);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static void fullscreen_frame(float t) {
    glUniform1f(uniform(first, "time"), t);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void look(GLuint id, float t, float pitch, float distance) {
    float matrix[16];
    camera(matrix, t, pitch, distance);
    glUseProgram(id);
    glUniformMatrix4fv(uniform(id, "camera"), 1, GL_FALSE, matrix);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

static void draw_mesh(GLuint id, float x, float y, float z, float scale) {
    glUniform4f(uniform(id, "place"), x, y, z, scale);
    glDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, 0);
}

static void fill_bytes(void) {
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = i % 2 ? 0x30 + i / 4099 % 11 : i / 37;
}

/* switches: 3,000 small quads, each with another program, texture, scissor and blending. */
static void switches_setup(void) {
    for (int i = 0; i < 8; i++) programs[i] = program(QUAD_VS, IMAGE_FS);
    for (int i = 0; i < 64; i++) textures[i] = pattern_texture(0, 16 + i, GL_LINEAR);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}
static void switches_frame(float t) {
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    for (int i = 0; i < 3000; i++) {
        glUseProgram(programs[i % 8]);
        glBindTexture(GL_TEXTURE_2D, textures[i % 61]);
        (i % 3 ? glEnable : glDisable)(GL_BLEND);
        glScissor(i % 60 * 20, 0, 90, HEIGHT);
        quad(programs[i % 8], i % 60 / 32.0f - 1, i / 60 / 30.0f - 1, 0.025f * t, 0.05f);
    }
    glDisable(GL_SCISSOR_TEST);
}

/* widgets: 200 small render targets, each drawn and then placed in the frame. */
static void widgets_setup(void) {
    for (int i = 0; i < 64; i++)
        targets[i] = framebuffer(GL_COLOR_ATTACHMENT0, textures[i] = render_texture(0, GL_RGBA8, 64, 64, GL_LINEAR));
    pattern_texture(1, 64, GL_LINEAR);
    first = program(QUAD_VS, IMAGE_FS);
    second = program(QUAD_VS, IMAGE_FS);
    glUniform1i(uniform(second, "image"), 1);
    glActiveTexture(GL_TEXTURE0);
}
static void widgets_frame(float t) {
    for (int i = 0; i < 200; i++) {
        glBindFramebuffer(GL_FRAMEBUFFER, targets[i % 64]);
        glViewport(0, 0, 64, 64);
        glClear(GL_COLOR_BUFFER_BIT);
        glUseProgram(second);
        quad(second, -0.75f, -0.75f, t, 1.5f);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glViewport(0, 0, WIDTH, HEIGHT);
        glUseProgram(first);
        glBindTexture(GL_TEXTURE_2D, textures[i % 64]);
        quad(first, i % 20 / 10.0f - 1, i / 20 / 5.0f - 1, 128.0f / WIDTH, 128.0f / HEIGHT);
    }
}

/* atlas: a texture that gains a patch before each of 400 draws. */
static void atlas_setup(void) {
    fill_bytes();
    pattern_texture(0, 512, GL_LINEAR);
    first = program(QUAD_VS, GLSL(
        uniform sampler2D image; uniform vec2 cell; in vec2 uv; out vec4 color;
        void main() { color = texture(image, (cell + 0.1 + 0.8 * uv) / 16.0); }));
}
static void atlas_frame(float t) {
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < 400; i++) {
        glTexSubImage2D(GL_TEXTURE_2D, 0, i % 16 * 32, i / 16 % 16 * 32, 32, 32, GL_RGBA, GL_UNSIGNED_BYTE, bytes + i * 4096);
        glUniform2f(uniform(first, "cell"), i % 16, i / 16 % 16);
        quad(first, i % 25 / 12.5f - 1, i / 25 / 8.0f - 1, 0.05f * t, 0.1f);
    }
}

/* uploads: a frame each of RGB, 565 and half floats, converted as they arrive. */
static void uploads_setup(void) {
    fill_bytes();
    GLenum formats[] = {GL_RGB8, GL_RGB565, GL_RGBA16F};
    first = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D a, b, c; in vec2 uv; out vec4 color;
        void main() { color = 0.3 * (texture(a, uv) + texture(b, uv) + texture(c, uv)); }));
    for (int i = 0; i < 3; i++) {
        render_texture(i, formats[i], WIDTH, HEIGHT, GL_NEAREST);
        glUniform1i(uniform(first, (char[]){'a' + i, 0}), i);
    }
}
static void uploads_frame(float t) {
    GLenum types[] = {GL_UNSIGNED_BYTE, GL_UNSIGNED_BYTE, GL_FLOAT};
    for (int i = 0; i < 3; i++) {
        glActiveTexture(GL_TEXTURE0 + i);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, WIDTH, i < 2 ? HEIGHT : HEIGHT / 2, i < 2 ? GL_RGB : GL_RGBA, types[i], bytes);
    }
    fullscreen_frame(t);
}

/* mipmaps: an sRGB and a half-float target, each drawn and then reduced. */
static void mipmaps_setup(void) {
    for (int i = 0; i < 2; i++) {
        glGenTextures(1, &textures[i]);
        glActiveTexture(GL_TEXTURE0 + i);
        glBindTexture(GL_TEXTURE_2D, textures[i]);
        glTexStorage2D(GL_TEXTURE_2D, 11, i ? GL_RGBA16F : GL_SRGB8_ALPHA8, 1024, 1024);
        targets[i] = framebuffer(GL_COLOR_ATTACHMENT0, textures[i]);
    }
    first = program(FULLSCREEN_VS, GLSL(
        uniform float time; in vec2 uv; out vec4 color;
        void main() { color = vec4(uv, 0.5 * time * uv.x * uv.y, 1.0); }));
    second = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D a, b; in vec2 uv; out vec4 color;
        void main() { color = 0.5 * (textureLod(a, uv, 3.0) + textureLod(b, uv, 2.0)); }));
    glUniform1i(uniform(second, "b"), 1);
}
static void mipmaps_frame(float t) {
    glUseProgram(first);
    glViewport(0, 0, 1024, 1024);
    for (int i = 0; i < 2; i++) {
        glBindFramebuffer(GL_FRAMEBUFFER, targets[i]);
        fullscreen_frame(t);
        glActiveTexture(GL_TEXTURE0 + i);
        glGenerateMipmap(GL_TEXTURE_2D);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
    glUseProgram(second);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* scaling: the frame, blitted to half its size and back, with filtering. */
static void scaling_setup(void) {
    targets[0] = framebuffer(GL_COLOR_ATTACHMENT0, render_texture(0, GL_RGBA8, WIDTH / 2, HEIGHT / 2, GL_LINEAR));
    first = program(FULLSCREEN_VS, GLSL(
        uniform float time; in vec2 uv; out vec4 color;
        void main() { color = vec4(uv, 0.5 * time * uv.x * uv.y, 1.0); }));
}
static void scaling_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    fullscreen_frame(t);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, targets[0]);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH / 2, HEIGHT / 2, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, targets[0]);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, WIDTH / 2, HEIGHT / 2, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

/* paths: 60 stars of thin triangles, filled by stencil and cover. */
static void paths_setup(void) {
    static float points[402][2];
    for (int i = 1; i < 402; i++) {
        float radius = 0.6f + 0.4f * sinf(i * 0.4712389f);
        points[i][0] = radius * cosf(i * 0.01570796f), points[i][1] = radius * sinf(i * 0.01570796f);
    }
    buffer(GL_ARRAY_BUFFER, sizeof points, points);
    attribute(0, 2, GL_FLOAT, GL_FALSE, 0, 0);
    first = program(GLSL(
        layout(location = 0) in vec2 point; uniform vec4 box;
        void main() { gl_Position = vec4(box.xy + (0.5 + 0.5 * point) * box.zw, 0.0, 1.0); }),
        GLSL(out vec4 color; void main() { color = vec4(0.0); }));
    second = program(QUAD_VS, GLSL(in vec2 uv; out vec4 color; void main() { color = vec4(uv, 0.5, 1.0); }));
    glEnable(GL_STENCIL_TEST);
}
static void paths_frame(float t) {
    glClear(GL_COLOR_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    for (int i = 0; i < 60; i++) {
        float x = 0.7f * sinf(i * 2.4f + t) - 0.3f, y = 0.5f * cosf(i * 1.3f) - 0.5f;
        glUseProgram(first);
        glColorMask(0, 0, 0, 0);
        glStencilFunc(GL_ALWAYS, 0, 0xff);
        glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
        glUniform4f(uniform(first, "box"), x, y, 0.6f, 1);
        glDrawArrays(GL_TRIANGLE_FAN, 0, 402);
        glUseProgram(second);
        glColorMask(1, 1, 1, 1);
        glStencilFunc(GL_NOTEQUAL, 0, 0xff);
        glStencilOp(GL_ZERO, GL_ZERO, GL_ZERO);
        quad(second, x, y, 0.6f, 1);
    }
}

/* blocks: 2,000 draws, with a 16 KiB uniform block rewritten in part before each. */
static void blocks_setup(void) {
    index_count = torus(6, 4);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer(GL_UNIFORM_BUFFER, 16384, bytes));
    first = program(GLSL(
        layout(location = 0) in vec3 position; layout(location = 1) in vec4 packed_normal;
        layout(std140) uniform Places { vec4 places[1024]; }; uniform mat4 camera; uniform int index; out vec3 normal;
        void main() { normal = packed_normal.xyz; gl_Position = camera * vec4(position * places[index].w + places[index].xyz, 1.0); }),
        LIT_FS);
    glEnable(GL_DEPTH_TEST);
}
static void blocks_frame(float t) {
    look(first, t, 0.9f, 12);
    for (int i = 0; i < 2000; i++) {
        glBufferSubData(GL_UNIFORM_BUFFER, i % 1024 * 16, 16, (float[]){(i % 50 - 25) * 0.3f, 0, (i / 50 - 20) * 0.3f, 0.1f});
        glUniform1i(uniform(first, "index"), i % 1024);
        glDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, 0);
    }
}

/* feedback: 200,000 particles, moved by transform feedback; a tenth are drawn. */
static void feedback_setup(void) {
    static float particles[200000][4];
    for (int i = 0; i < 800000; i++) particles[i / 4][i % 4] = 2 * random01() - 1;
    buffers[0] = buffer(GL_ARRAY_BUFFER, sizeof particles, particles);
    buffers[1] = buffer(GL_ARRAY_BUFFER, sizeof particles, NULL);
    first = program(GLSL(
        layout(location = 0) in vec4 particle; uniform float time; out vec4 moved;
        void main() {
            moved = vec4(particle.xy + 0.1 * time * particle.zw, particle.zw * 0.9 - 0.1 * normalize(particle.xy));
            gl_Position = vec4(particle.xy, 0.0, 1.0);
            gl_PointSize = 2.0;
        }), GLSL(out vec4 color; void main() { color = vec4(1.0); }));
    glTransformFeedbackVaryings(first, 1, (const char *[]){"moved"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(first);
}
static void feedback_frame(float t) {
    glClear(GL_COLOR_BUFFER_BIT);
    glUniform1f(uniform(first, "time"), t);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    attribute(0, 4, GL_FLOAT, GL_FALSE, 0, 0);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffers[1]);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 200000);
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[1]);
    attribute(0, 4, GL_FLOAT, GL_FALSE, 0, 0);
    glDrawArrays(GL_POINTS, 0, 20000);
}

/* queries: 300 objects, each in an occlusion query. */
static void queries_setup(void) {
    index_count = torus(16, 8);
    first = program(MESH_VS, LIT_FS);
    glGenQueries(1, &query);
    glEnable(GL_DEPTH_TEST);
}
static void queries_frame(float t) {
    look(first, t, 0.5f, 9);
    for (int i = 0; i < 300; i++) {
        glBeginQuery(GL_ANY_SAMPLES_PASSED, query);
        draw_mesh(first, 4 * sinf(i * 2.4f), 2 * sinf(i * 1.1f), 4 * cosf(i * 3.7f), 0.4f);
        glEndQuery(GL_ANY_SAMPLES_PASSED);
    }
}

/* sky: a mipmapped cube, seen and reflected. */
static void sky_setup(void) {
    fill_bytes();
    glGenTextures(1, textures);
    glBindTexture(GL_TEXTURE_CUBE_MAP, textures[0]);
    for (int face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA8, 256, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    first = program(FULLSCREEN_VS, GLSL(
        uniform samplerCube sky; uniform float time; in vec2 uv; out vec4 color;
        void main() {
            vec3 ray = vec3(uv * 3.0 - time, 1.0);
            color = 0.5 * (texture(sky, ray) + textureLod(sky, reflect(ray, normalize(vec3(uv, 1.0))), 2.5));
        }));
}

/* volume: 16 steps through a 3D texture. */
static void volume_setup(void) {
    for (int i = 0; i < 64 * 64 * 64; i++) bytes[i] = 128 + 120 * sinf(i % 64 * 0.2f) * sinf(i / 64 % 64 * 0.3f + i / 4096 * 0.1f);
    glGenTextures(1, textures);
    glBindTexture(GL_TEXTURE_3D, textures[0]);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, 64, 64, 64, 0, GL_RED, GL_UNSIGNED_BYTE, bytes);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    first = program(FULLSCREEN_VS, GLSL(
        uniform highp sampler3D density; uniform float time; in vec2 uv; out vec4 color;
        void main() {
            color = vec4(0.0);
            for (int i = 0; i < 16; i++) color += (1.0 - color.a) * 0.1 * texture(density, vec3(uv * (time + 0.02 * float(i)), float(i) / 16.0)).r;
        }));
}

/* median: nine texels, sorted in a local array, and integer arithmetic in a switch. */
static void median_setup(void) {
    pattern_texture(0, 1024, GL_LINEAR);
    first = program(FULLSCREEN_VS, GLSL(
        uniform sampler2D image; uniform float time; out vec4 color;
        void main() {
            ivec2 at = ivec2(gl_FragCoord.xy * 0.7);
            float near[9];
            for (int i = 0; i < 9; i++) near[i] = texelFetch(image, at + ivec2(i % 3, i / 3), 0).g;
            for (int i = 1; i < 9; i++)
                for (int j = i; j > 0 && near[j - 1] > near[j]; j--) { float kept = near[j]; near[j] = near[j - 1]; near[j - 1] = kept; }
            switch ((at.x / 50 + at.y / 50) % 3) {
                case 0: color = vec4(near[4]); break;
                case 1: color = vec4(near[0], near[8], 0.0, 1.0); break;
                default: color = vec4(near[at.x % 9] * time * 0.5);
            }
        }));
}

const Scene SCENES[] = {
    {"switches", switches_setup, switches_frame}, {"widgets", widgets_setup, widgets_frame},
    {"atlas", atlas_setup, atlas_frame},          {"uploads", uploads_setup, uploads_frame},
    {"mipmaps", mipmaps_setup, mipmaps_frame},    {"scaling", scaling_setup, scaling_frame},
    {"paths", paths_setup, paths_frame},          {"blocks", blocks_setup, blocks_frame},
    {"feedback", feedback_setup, feedback_frame}, {"queries", queries_setup, queries_frame},
    {"sky", sky_setup, fullscreen_frame},         {"volume", volume_setup, fullscreen_frame},
    {"median", median_setup, fullscreen_frame},
    {0},
};
