/* Draws a scene while memory runs out: first with its Nth large allocation failing, for every N, and then under
 * limits on the address space. Each time the picture is right or OpenGL reports an error, and the same context
 * then draws it rightly. It replaces glibc's allocation functions.
 * Usage: exhaustion [N SPARE_BYTES], to repeat one attempt */
#define _GNU_SOURCE
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <GL/gl.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common.h"

enum { LARGE = 128 << 10, SIDE = 512, VERTICES = 60000, NEVER_FAILED = 7 };

/* The allocation that brings this to zero fails. */
static atomic_long countdown;

static int fails(int counts) {
    if (!counts || atomic_load(&countdown) <= 0 || atomic_fetch_sub(&countdown, 1) != 1) return 0;
    errno = ENOMEM;
    return 1;
}

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);

void *malloc(size_t size) { return fails(size >= LARGE) ? NULL : __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return fails(count * size >= LARGE) ? NULL : __libc_calloc(count, size); }
void *realloc(void *old, size_t size) { return fails(size >= LARGE) ? NULL : __libc_realloc(old, size); }

int posix_memalign(void **out, size_t alignment, size_t size) {
    *out = fails(size >= LARGE) ? NULL : __libc_memalign(alignment, size);
    return *out ? 0 : ENOMEM;
}

/* Every mapping counts, since machine code lives in small ones. */
void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset) {
    return fails(1) ? MAP_FAILED : (void *)syscall(SYS_mmap, address, size, protection, flags, file, offset);
}
void *mmap64(void *, size_t, int, int, int, off_t) __attribute__((alias("mmap")));

typedef struct { GLenum kind; const char *text; } Stage;

static void use(const Stage *stages, const char *captured) {
    GLuint program = glCreateProgram();
    for (; stages->text; stages++) {
        GLuint shader = glCreateShader(stages->kind);
        glShaderSource(shader, 2, (const char *[]){"#version 430 compatibility\n", stages->text}, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    if (captured) glTransformFeedbackVaryings(program, 1, &captured, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glUseProgram(program);
    glDeleteProgram(program);
}

static float positions[VERTICES][2];
static GLuint indices[VERTICES], pixels[SIDE * SIDE];

static const Stage VERTEX = {GL_VERTEX_SHADER, "void main() { gl_Position = gl_Vertex; }"};
static const Stage FRAGMENT = {GL_FRAGMENT_SHADER,
    "uniform sampler2D t; layout(location = 0) uniform vec4 tint[64];"
    "void main() { gl_FragColor = texture(t, gl_FragCoord.xy / 100.) + tint[int(gl_FragCoord.x) & 63]; }"};

static void draw_with_programs(void) {
    use((Stage[]){VERTEX, FRAGMENT, {0}}, "gl_Position");
    glDrawElements(GL_TRIANGLES, VERTICES, GL_UNSIGNED_INT, indices);
    for (int i = 0; i < 4000; i++) glUniform4f(i & 63, i / 8000.f, 0, 0, 0), glDrawArrays(GL_LINES, 2 * i, 2);
    glBeginTransformFeedback(GL_TRIANGLES);
    glDrawArrays(GL_TRIANGLES, 0, VERTICES);
    glEndTransformFeedback();
    use((Stage[]){VERTEX, FRAGMENT, {GL_GEOMETRY_SHADER,
        "layout(points) in; layout(line_strip, max_vertices = 8) out;"
        "void main() { for (int i = 0; i < 8; i++) { gl_Position = gl_in[0].gl_Position * (1. + i / 99.); EmitVertex(); } }"},
        {0}}, NULL);
    glDrawArrays(GL_POINTS, 0, 5000);
    use((Stage[]){VERTEX, FRAGMENT, {GL_TESS_EVALUATION_SHADER,
        "layout(triangles) in; void main() { gl_Position = gl_in[0].gl_Position + vec4(gl_TessCoord.xy / 9., 0, 0); }"},
        {0}}, NULL);
    glPatchParameterfv(GL_PATCH_DEFAULT_OUTER_LEVEL, (float[]){32, 32, 32, 32});
    glPatchParameterfv(GL_PATCH_DEFAULT_INNER_LEVEL, (float[]){32, 32});
    glDrawArrays(GL_PATCHES, 0, 30);
    use((Stage[]){{GL_COMPUTE_SHADER,
        "layout(local_size_x = 256) in; buffer B { float b[]; }; shared float s[256];"
        "void main() { uint i = gl_LocalInvocationIndex; s[i] = i; barrier(); b[gl_GlobalInvocationID.x] = s[255 - i]; }"},
        {0}}, NULL);
    glDispatchCompute(64, 1, 1);
    glUseProgram(0);
}

static void draw_with_a_list(void) {
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glBegin(GL_QUADS);
    for (int i = 0; i < VERTICES / 2; i++) glColor3ub(i, i >> 4, 0), glVertex2fv(positions[i]);
    glEnd();
    glEndList();
    glCallList(1);
    glDeleteLists(1, 1);
}

/* A checksum of the picture, or 0 if there was an error. */
static uint64_t scene(void) {
    GLuint texture, buffer;
    for (int i = 0; i < SIDE * SIDE; i++) pixels[i] = i * 2654435761u;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, SIDE, SIDE, 0, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glBufferData(GL_SHADER_STORAGE_BUFFER, 16 * VERTICES, NULL, GL_STATIC_DRAW);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, positions);
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawPixels(SIDE, SIDE / 2, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    draw_with_programs();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE / 2, SIDE / 2, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    draw_with_a_list();
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, SIDE, SIDE);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glDeleteTextures(1, &texture);
    glDeleteBuffers(1, &buffer);
    glFinish();
    uint64_t sum = 1;
    for (int i = 0; i < SIDE * SIDE; i++) sum = sum * 31 + pixels[i];
    GLenum error = glGetError();
    REQUIRE(error == GL_NO_ERROR || error == GL_OUT_OF_MEMORY);
    return error ? 0 : sum | 1;
}

static void open_context(void) {
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
    EGLConfig config;
    REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EGLSurface surface = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE});
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
}

static uint64_t *expected;

/* Fails the `nth` allocation, or leaves the process `spare` more bytes, or with neither notes the picture. */
static int attempt(long nth, long spare) {
    alarm(120);
    open_context();
    struct rlimit limit;
    long pages;
    REQUIRE(!getrlimit(RLIMIT_AS, &limit) && fscanf(fopen("/proc/self/statm", "r"), "%ld", &pages) == 1);
    if (spare) REQUIRE(!setrlimit(RLIMIT_AS, &(struct rlimit){pages * getpagesize() + spare, limit.rlim_max}));
    countdown = nth;
    uint64_t sum = scene();
    long left = atomic_exchange(&countdown, 0);
    REQUIRE(!setrlimit(RLIMIT_AS, &limit));
    if (!nth && !spare) *expected = sum;
    REQUIRE(*expected && (sum == *expected || (!sum && scene() == *expected)));
    return left > 0 || (spare && sum) ? NEVER_FAILED : 0;
}

/* Whether memory ran out. */
static int in_a_child(long nth, long spare) {
    int status;
    if (!fork()) _Exit(attempt(nth, spare));
    REQUIRE(wait(&status) > 0);
    if (WIFEXITED(status) && WEXITSTATUS(status) == NEVER_FAILED) return 0;
    if (status) fprintf(stderr, "allocation %ld, with %ld bytes to spare: status %#x\n", nth, spare, status), exit(1);
    return 1;
}

int main(int argc, char **argv) {
    for (int i = 0; i < VERTICES; i++) {
        positions[i][0] = i / 12 % 70 / 35.f - 1 + i % 2 / 60.f, positions[i][1] = i / 840 / 36.f - 1 + i % 3 / 90.f;
        indices[i] = VERTICES - 1 - i;
    }
    expected = mmap(NULL, sizeof *expected, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    in_a_child(0, 0);
    if (argc == 3) return attempt(atol(argv[1]), atol(argv[2]));
    long nth = 1, spare = 1 << 20;
    while (in_a_child(nth, 0)) nth++;
    while (in_a_child(0, spare)) spare += spare / 4;
    REQUIRE(nth > 50 && spare > 4 << 20);
    printf("the scene outlives the failure of each of %ld allocations, and needs %ld MiB\n", nth - 1, spare >> 20);
}
