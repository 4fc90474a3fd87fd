/* Pairs of scenes for `scaling`: the second of each has ten times the triangles, draws or pixels. */
#include "harness.h"

static GLuint lit, target;
static int index_count, instances = 1, draws = 1, width = WIDTH, height = HEIGHT;

static void setup(int rings, int sides) {
    index_count = torus(rings, sides);
    GLuint storage[2];
    GLenum formats[] = {GL_RGBA8, GL_DEPTH_COMPONENT24}, points[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT};
    target = framebuffer(points[0], 0);
    glGenRenderbuffers(2, storage);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, storage[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, 0, formats[i], width, height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, points[i], GL_RENDERBUFFER, storage[i]);
    }
    lit = program(GLSL(
        layout(location = 0) in vec3 position; layout(location = 1) in vec4 packed_normal;
        uniform mat4 camera; uniform vec2 place; out vec3 normal;
        void main() {
            normal = packed_normal.xyz;
            gl_Position = camera * vec4(position * place.y + 2.0 * sin((place.x + float(gl_InstanceID)) * vec3(2.4, 1.1, 3.7)), 1.0);
        }), GLSL(
        in vec3 normal; out vec4 color;
        void main() { color = vec4(vec3(0.8, 0.4, 0.2) * pow(0.5 + 0.5 * normalize(normal).y, 2.2), 1.0); }));
    glViewport(0, 0, width, height);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
}

static void frame(float t) {
    float matrix[16];
    camera(matrix, t, 0.5f, 5);
    glUniformMatrix4fv(uniform(lit, "camera"), 1, GL_FALSE, matrix);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    GLint place = uniform(lit, "place");
    for (int i = 0; i < draws; i++) {
        glUniform2f(place, i, draws > 1 ? 0.03f : 1);
        glDrawElementsInstanced(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, 0, instances);
    }
}

static void triangles_1(void) { instances = 10, setup(500, 100); }
static void triangles_10(void) { instances = 100, setup(500, 100); }
static void draws_1(void) { draws = 20000, setup(4, 3); }
static void draws_10(void) { draws = 200000, setup(4, 3); }
static void pixels_1(void) { instances = 20, setup(32, 16); }
static void pixels_10(void) { instances = 20, width = 4048, height = 2277, setup(32, 16); }

const Scene SCENES[] = {
    {"triangles-1", triangles_1, frame}, {"triangles-10", triangles_10, frame},
    {"draws-1", draws_1, frame},         {"draws-10", draws_10, frame},
    {"pixels-1", pixels_1, frame},       {"pixels-10", pixels_10, frame},
    {0},
};
