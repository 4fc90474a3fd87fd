/* Scenes of OpenGL 4.3: compute shaders, which run in every frame and then show their result, tessellation, and a
 * geometry shader. */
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

/* terrain: 32 by 32 patches of a height map, each edge cut by its length on the screen, lit in each pixel. */
enum { PATCHES_ACROSS = 32 };
static int vertex_count;

static void look(float yaw, float pitch, float distance) {
    float matrix[16];
    camera(matrix, yaw, pitch, distance);
    glUniformMatrix4fv(uniform(viewer, "camera"), 1, GL_FALSE, matrix);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void terrain_setup(void) {
    static float corners[PATCHES_ACROSS * PATCHES_ACROSS * 4][2];
    vertex_count = sizeof corners / sizeof *corners;
    for (int i = 0; i < vertex_count; i++) {
        corners[i][0] = (float)(i / 4 % PATCHES_ACROSS + i % 2) / PATCHES_ACROSS;
        corners[i][1] = (float)(i / 4 / PATCHES_ACROSS + i / 2 % 2) / PATCHES_ACROSS;
    }
    buffer(GL_ARRAY_BUFFER, sizeof corners, corners);
    attribute(0, 2, GL_FLOAT, GL_FALSE, 0, 0);
    pattern_texture(0, 512, GL_LINEAR);
    viewer = desktop_program((Stage[]){
        {GL_VERTEX_SHADER, GLSL(
            layout(location = 0) in vec2 corner; out vec2 control_uv;
            void main() { control_uv = corner; })},
        {GL_TESS_CONTROL_SHADER, GLSL(
            layout(vertices = 4) out; in vec2 control_uv[]; out vec2 patch_uv[]; uniform mat4 camera;
            float level(int from, int to) {
                vec2 middle = 20.0 * (control_uv[from] + control_uv[to] - 1.0);
                return clamp(160.0 / max((camera * vec4(middle.x, 0.0, middle.y, 1.0)).w, 4.0), 1.0, 64.0);
            }
            void main() {
                patch_uv[gl_InvocationID] = control_uv[gl_InvocationID];
                if (gl_InvocationID == 0) {
                    gl_TessLevelOuter[0] = level(0, 2);
                    gl_TessLevelOuter[1] = level(0, 1);
                    gl_TessLevelOuter[2] = level(1, 3);
                    gl_TessLevelOuter[3] = level(2, 3);
                    gl_TessLevelInner[0] = max(gl_TessLevelOuter[1], gl_TessLevelOuter[3]);
                    gl_TessLevelInner[1] = max(gl_TessLevelOuter[0], gl_TessLevelOuter[2]);
                }
            })},
        {GL_TESS_EVALUATION_SHADER, GLSL(
            layout(quads, fractional_odd_spacing, cw) in; in vec2 patch_uv[]; out vec3 normal; out float height;
            uniform mat4 camera; layout(binding = 0) uniform sampler2D heights;
            void main() {
                vec2 uv = mix(mix(patch_uv[0], patch_uv[1], gl_TessCoord.x),
                              mix(patch_uv[2], patch_uv[3], gl_TessCoord.x), gl_TessCoord.y);
                height = texture(heights, uv).r;
                float east = texture(heights, uv + vec2(0.004, 0.0)).r, north = texture(heights, uv + vec2(0.0, 0.004)).r;
                normal = vec3(height - east, 0.053, height - north);
                gl_Position = camera * vec4(40.0 * uv.x - 20.0, 3.0 * height - 3.0, 40.0 * uv.y - 20.0, 1.0);
            })},
        {GL_FRAGMENT_SHADER, GLSL(
            in vec3 normal; in float height; out vec4 color;
            void main() {
                vec3 ground = mix(vec3(0.2, 0.5, 0.2), vec3(0.9, 0.85, 0.8), smoothstep(0.3, 0.9, height));
                color = vec4(ground * (0.4 + 0.6 * max(dot(normalize(normal), vec3(0.48, 0.8, 0.36)), 0.0)), 1.0);
            })},
        {0}});
    glPatchParameteri(GL_PATCH_VERTICES, 4);
    glEnable(GL_CULL_FACE);
}

static void terrain_frame(float t) {
    look(0.3f * t, 0.45f, 14);
    /* A row at a time: Mesa 22 draws wrongly once a call makes more than 65,536 vertices. */
    for (int row = 0; row < PATCHES_ACROSS; row++) glDrawArrays(GL_PATCHES, row * 4 * PATCHES_ACROSS, 4 * PATCHES_ACROSS);
}

/* lines: a curve of 50,000 segments, which a geometry shader makes four pixels wide, with mitred joints. */
static void lines_setup(void) {
    static float points[50003][3];
    vertex_count = sizeof points / sizeof *points;
    for (int i = 0; i < vertex_count; i++) {
        float along = i * 0.0004f, around = i * 0.11f, radius = 1 + 0.4f * cosf(2.5f * along) + 0.12f * cosf(around);
        points[i][0] = radius * cosf(along);
        points[i][1] = 0.4f * sinf(2.5f * along) + 0.12f * sinf(around);
        points[i][2] = radius * sinf(along);
    }
    buffer(GL_ARRAY_BUFFER, sizeof points, points);
    attribute(0, 3, GL_FLOAT, GL_FALSE, 0, 0);
    viewer = desktop_program((Stage[]){
        {GL_VERTEX_SHADER, GLSL(
            layout(location = 0) in vec3 position; uniform mat4 camera; out vec3 end_tint;
            void main() { end_tint = 0.5 + 0.3 * position; gl_Position = camera * vec4(position, 1.0); })},
        {GL_GEOMETRY_SHADER, GLSL(
            layout(lines_adjacency) in; layout(triangle_strip, max_vertices = 4) out;
            in vec3 end_tint[]; out vec3 tint; out float across; uniform vec2 half_size; uniform float half_width;
            vec2 on_screen(int i) { return gl_in[i].gl_Position.xy / gl_in[i].gl_Position.w * half_size; }
            void main() {
                vec2 own = normalize(on_screen(2) - on_screen(1));
                for (int end = 1; end <= 2; end++) {
                    vec2 tangent = normalize(normalize(on_screen(end) - on_screen(end - 1))
                                             + normalize(on_screen(end + 1) - on_screen(end)));
                    vec2 mitre = vec2(-tangent.y, tangent.x) * half_width / max(dot(tangent, own), 0.5);
                    for (int side = -1; side <= 1; side += 2) {
                        tint = end_tint[end];
                        across = float(side);
                        gl_Position = gl_in[end].gl_Position;
                        gl_Position.xy += across * mitre / half_size * gl_Position.w;
                        EmitVertex();
                    }
                }
            })},
        {GL_FRAGMENT_SHADER, GLSL(
            in vec3 tint; in float across; out vec4 color;
            void main() { color = vec4(tint * (1.0 - 0.5 * across * across), 1.0); })},
        {0}});
    glUniform2f(uniform(viewer, "half_size"), WIDTH / 2, HEIGHT / 2);
    glUniform1f(uniform(viewer, "half_width"), 2);
}

static void lines_frame(float t) {
    look(t, 0.6f, 3);
    glDrawArrays(GL_LINE_STRIP_ADJACENCY, 0, vertex_count);
}

const Scene SCENES[] = {
    {"reduce", reduce_setup, reduce_frame},
    {"matrix", matrix_setup, matrix_frame},
    {"filter", filter_setup, filter_frame},
    {"particles", particles_setup, particles_frame},
    {"doubles", doubles_setup, doubles_frame},
    {"terrain", terrain_setup, terrain_frame},
    {"lines", lines_setup, lines_frame},
    {0},
};
