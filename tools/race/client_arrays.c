/* Vertices in the program's own memory, which a draw must copy before it returns. */
#include "harness.h"

enum { SIDE = 256, VERTICES = SIDE * SIDE };

typedef struct {
    float position[2];
    uint8_t color[4];
    float size;
} Vertex;

static Vertex grid[VERTICES];
static GLuint shader;

static void setup(void) {
    for (int i = 0; i < VERTICES; i++) {
        grid[i] = (Vertex){{i % SIDE * 2.0f / SIDE - 1, i / SIDE * 2.0f / SIDE - 1}, {i, i / SIDE, i * 7, 255}, random01()};
    }
    shader = program(GLSL(
        layout(location = 0) in vec2 position; layout(location = 1) in vec4 given; layout(location = 2) in float size;
        uniform float time; out vec4 tint;
        void main() {
            tint = given;
            gl_Position = vec4(position * (0.9 + 0.1 * sin(time)) + 0.004 * size, 0.0, 1.0);
        }), GLSL(
        in vec4 tint; out vec4 color;
        void main() { color = tint; }));
    glBindVertexArray(0);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, sizeof(Vertex), grid->position);
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(Vertex), grid->color);
    glVertexAttribPointer(2, 1, GL_FLOAT, GL_FALSE, sizeof(Vertex), &grid->size);
    for (int i = 0; i < 3; i++) glEnableVertexAttribArray(i);
}

static void begin(float t) {
    glUniform1f(uniform(shader, "time"), t);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* Each draw names a few vertices at both ends of the array. */
static void sparse_frame(float t) {
    begin(t);
    for (int i = 0; i < 1000; i++) {
        int low = i * 13 / (SIDE - 3) * SIDE + i * 13 % (SIDE - 3), high = VERTICES - 1 - low;
        GLushort indices[] = {low, low + 3, low + 3 * SIDE, high, high - 3, high - 3 * SIDE};
        glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, indices);
    }
}

/* Each draw is a strip between two rows, whose three attributes are interleaved. */
static void interleaved_frame(float t) {
    begin(t);
    for (int row = 0; row < SIDE - 1; row++) {
        GLushort indices[2 * SIDE];
        for (int i = 0; i < 2 * SIDE; i++) indices[i] = (row + i % 2) * SIDE + i / 2;
        glDrawElements(GL_TRIANGLE_STRIP, 2 * SIDE, GL_UNSIGNED_SHORT, indices);
    }
}

const Scene SCENES[] = {
    {"sparse-indices", setup, sparse_frame},
    {"interleaved", setup, interleaved_frame},
    {0},
};
