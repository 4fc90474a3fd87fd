/* Scenes of OpenGL 4.3's compute shaders. Each computes in every frame, and then shows its result. */
#define EGL_EGL_PROTOTYPES 0
#define EGL_NO_X11
#include "harness.h"
#include <EGL/egl.h>
#include <GLES3/gl32.h>

#define COMPUTE_FUNCTIONS(X) \
    X(BINDIMAGETEXTURE, BindImageTexture) X(DISPATCHCOMPUTE, DispatchCompute) X(MEMORYBARRIER, MemoryBarrier) \
    X(PATCHPARAMETERI, PatchParameteri)
#define DEFINE(UPPER, Name) static PFNGL##UPPER##PROC gl##Name;
COMPUTE_FUNCTIONS(DEFINE)

void load_desktop_functions(PFNEGLGETPROCADDRESSPROC proc_address) {
#define LOAD(UPPER, Name) gl##Name = (PFNGL##UPPER##PROC)proc_address("gl" #Name);
    COMPUTE_FUNCTIONS(LOAD)
}

static GLuint kernel, second, viewer;

static GLuint compute_program(const char *source) { return desktop_program((Stage[]){{GL_COMPUTE_SHADER, source}, {0}}); }

static GLuint viewer_program(const char *fragment) {
    return desktop_program((Stage[]){{GL_VERTEX_SHADER, FULLSCREEN_VS}, {GL_FRAGMENT_SHADER, fragment}, {0}});
}

static GLuint storage(GLuint binding, size_t bytes, const void *data) {
    GLuint id = buffer(GL_SHADER_STORAGE_BUFFER, bytes, data);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, binding, id);
    return id;
}

/* Random numbers in -1..1. */
static GLuint random_storage(GLuint binding, size_t count) {
    float *values = malloc(count * sizeof *values);
    for (size_t i = 0; i < count; i++) values[i] = 2 * random01() - 1;
    GLuint id = storage(binding, count * sizeof *values, values);
    free(values);
    return id;
}

static void dispatch(GLuint id, float t, GLuint x, GLuint y) {
    glUseProgram(id);
    glUniform1f(uniform(id, "time"), t);
    glDispatchCompute(x, y, 1);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

static void show(int width, int height) {
    glUseProgram(viewer);
    glViewport(0, 0, width, height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static const char SHOW_TEXTURE[] = GLSL(
    layout(binding = 1) uniform sampler2D picture; in vec2 uv; out vec4 color;
    void main() { color = texture(picture, uv); });

/* reduce: the sums of four million numbers, 256 at a time, as a tree in shared memory. */
enum { SUMS = 128 * 128 };

static void reduce_setup(void) {
    random_storage(0, SUMS * 256);
    storage(1, SUMS * sizeof(float), NULL);
    kernel = compute_program(GLSL(
        layout(local_size_x = 256) in;
        layout(std430, binding = 0) readonly buffer Input { float values[]; };
        layout(std430, binding = 1) writeonly buffer Output { float sums[]; };
        uniform float time; shared float partial[256];
        void main() {
            uint id = gl_LocalInvocationID.x;
            partial[id] = values[gl_GlobalInvocationID.x] * time;
            barrier();
            for (uint stride = gl_WorkGroupSize.x / 2u; stride > 0u; stride >>= 1) {
                if (id < stride) partial[id] += partial[id + stride];
                barrier();
            }
            if (id == 0u) sums[gl_WorkGroupID.x] = partial[0];
        }));
    viewer = viewer_program(GLSL(
        layout(std430, binding = 1) readonly buffer Output { float sums[]; }; out vec4 color;
        void main() { color = vec4(0.5 + sums[int(gl_FragCoord.y) * 128 + int(gl_FragCoord.x)] / 64.0); }));
}

static void reduce_frame(float t) {
    dispatch(kernel, t, SUMS, 1);
    show(128, 128);
}

/* matrix: the product of two matrices of 512 by 512, in tiles of 16 by 16. */
enum { ORDER = 512 };

static void matrix_setup(void) {
    for (int i = 0; i < 3; i++) random_storage(i, ORDER * ORDER);
    kernel = compute_program(GLSL(
        layout(local_size_x = 16, local_size_y = 16) in;
        layout(std430, binding = 0) readonly buffer A { float a[]; };
        layout(std430, binding = 1) readonly buffer B { float b[]; };
        layout(std430, binding = 2) writeonly buffer C { float c[]; };
        uniform int n; uniform float time; shared float left[16][16], right[16][16];
        void main() {
            ivec2 local = ivec2(gl_LocalInvocationID.xy), global = ivec2(gl_GlobalInvocationID.xy);
            float sum = 0.0;
            for (int tile = 0; tile < n; tile += 16) {
                left[local.y][local.x] = a[global.y * n + tile + local.x];
                right[local.y][local.x] = b[(tile + local.y) * n + global.x];
                memoryBarrierShared();
                barrier();
                for (int k = 0; k < 16; k++) sum += left[local.y][k] * right[k][local.x];
                barrier();
            }
            c[global.y * n + global.x] = sum * time;
        }));
    glUniform1i(uniform(kernel, "n"), ORDER);
    viewer = viewer_program(GLSL(
        layout(std430, binding = 2) readonly buffer C { float c[]; }; out vec4 color;
        void main() { color = vec4(0.5 + c[int(gl_FragCoord.y) * 512 + int(gl_FragCoord.x)] / 64.0); }));
}

static void matrix_frame(float t) {
    dispatch(kernel, t, ORDER / 16, ORDER / 16);
    show(ORDER, ORDER);
}

/* filter: a Gaussian of 5 by 5 texels sharpens one image into another. */
static void filter_setup(void) {
    glBindImageTexture(0, render_texture(0, GL_RGBA8, WIDTH, HEIGHT, GL_NEAREST), 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA8);
    glBindImageTexture(1, render_texture(1, GL_RGBA8, WIDTH, HEIGHT, GL_NEAREST), 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
    second = compute_program(GLSL(
        layout(local_size_x = 16, local_size_y = 16) in;
        layout(rgba8, binding = 0) writeonly uniform image2D source;
        void main() {
            ivec2 at = ivec2(gl_GlobalInvocationID.xy);
            imageStore(source, at, vec4(at.x & 63, at.y & 63, (at.x ^ at.y) & 63, 63) / 63.0);
        }));
    dispatch(second, 0, WIDTH / 16, HEIGHT / 16);
    kernel = compute_program(GLSL(
        layout(local_size_x = 16, local_size_y = 16) in;
        layout(rgba8, binding = 0) readonly uniform image2D source;
        layout(rgba8, binding = 1) writeonly uniform image2D target;
        uniform float time; const float weights[5] = float[](0.0625, 0.25, 0.375, 0.25, 0.0625);
        void main() {
            ivec2 at = ivec2(gl_GlobalInvocationID.xy), size = imageSize(source);
            if (at.x >= size.x || at.y >= size.y) return;
            vec4 blurred = vec4(0.0);
            for (int y = -2; y <= 2; y++)
                for (int x = -2; x <= 2; x++)
                    blurred += weights[x + 2] * weights[y + 2] * imageLoad(source, clamp(at + ivec2(x, y), ivec2(0), size - 1));
            imageStore(target, at, mix(blurred, imageLoad(source, at), 1.0 + time));
        }));
    viewer = viewer_program(SHOW_TEXTURE);
}

static void filter_frame(float t) {
    dispatch(kernel, t, WIDTH / 16, HEIGHT / 16);
    show(WIDTH, HEIGHT);
}

/* particles: half a million fall around three masses. Each counts itself in a grid, and the fast ones join a list. */
enum { PARTICLES = 1 << 19, GRID = 256 };

static void particles_setup(void) {
    random_storage(0, PARTICLES * 8);
    storage(1, PARTICLES * 8 * sizeof(float), NULL);
    storage(2, GRID * GRID * sizeof(GLuint), NULL);
    storage(3, (1 + PARTICLES) * sizeof(GLuint), NULL);
    second = compute_program(GLSL(
        layout(local_size_x = 256) in;
        layout(std430, binding = 2) buffer Grid { uint cells[]; };
        layout(std430, binding = 3) buffer List { uint count; uint fast[]; };
        void main() {
            cells[gl_GlobalInvocationID.x] = 0u;
            if (gl_GlobalInvocationID.x == 0u) count = 0u;
        }));
    kernel = compute_program(GLSL(
        layout(local_size_x = 128) in;
        struct Particle { vec4 position, velocity; };
        layout(std430, binding = 0) readonly buffer Before { Particle before[]; };
        layout(std430, binding = 1) writeonly buffer After { Particle after[]; };
        layout(std430, binding = 2) buffer Grid { uint cells[]; };
        layout(std430, binding = 3) buffer List { uint count; uint fast[]; };
        uniform float time;
        void main() {
            uint id = gl_GlobalInvocationID.x;
            Particle p = before[id];
            for (int i = 0; i < 3; i++) {
                float angle = time + 2.094 * float(i);
                vec3 to = 0.5 * vec3(cos(angle), sin(angle), 0.0) - p.position.xyz;
                p.velocity.xyz += to * (0.4 * pow(inversesqrt(dot(to, to) + 0.05), 3.0));
            }
            p.position.xyz += 0.1 * p.velocity.xyz;
            after[id] = p;
            ivec2 cell = clamp(ivec2(p.position.xy * 110.0 + 128.0), 0, 255);
            atomicAdd(cells[cell.y * 256 + cell.x], 1u);
            if (length(p.velocity.xyz) > 2.0) fast[atomicAdd(count, 1u)] = id;
        }));
    viewer = viewer_program(GLSL(
        layout(std430, binding = 2) readonly buffer Grid { uint cells[]; };
        layout(std430, binding = 3) readonly buffer List { uint count; uint fast[]; };
        out vec4 color;
        void main() {
            float density = float(cells[int(gl_FragCoord.y) * 256 + int(gl_FragCoord.x)]);
            color = vec4(density / 32.0, density / 128.0, float(count) / 524288.0, 1.0);
        }));
}

static void particles_frame(float t) {
    dispatch(second, t, GRID * GRID / 256, 1);
    dispatch(kernel, t, PARTICLES / 128, 1);
    show(GRID, GRID);
}

/* doubles: the Mandelbrot set, magnified beyond what floats resolve. */
static void doubles_setup(void) {
    glBindImageTexture(1, render_texture(1, GL_RGBA8, 640, 360, GL_NEAREST), 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
    kernel = compute_program(GLSL(
        layout(local_size_x = 8, local_size_y = 8) in;
        layout(rgba8, binding = 1) writeonly uniform image2D target;
        uniform float time;
        void main() {
            ivec2 at = ivec2(gl_GlobalInvocationID.xy);
            dvec2 c = dvec2(-0.10109636384562LF, 0.95628651080914LF) + dvec2(at - ivec2(320, 180)) * (1e-11LF / time);
            dvec2 z = dvec2(0.0);
            int i = 0;
            for (; i < 500 && dot(z, z) < 4.0; i++) z = dvec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
            imageStore(target, at, vec4(0.5 + 0.5 * cos(0.04 * float(i) + vec3(0.0, 1.0, 2.0)), 1.0));
        }));
    viewer = viewer_program(SHOW_TEXTURE);
}

static void doubles_frame(float t) {
    dispatch(kernel, t, 640 / 8, 360 / 8);
    show(640, 360);
}

const Scene SCENES[] = {
    {"reduce", reduce_setup, reduce_frame},
    {"matrix", matrix_setup, matrix_frame},
    {"filter", filter_setup, filter_frame},
    {"particles", particles_setup, particles_frame},
    {"doubles", doubles_setup, doubles_frame},
    {0},
};
