/* Scenes of desktop OpenGL's primitives: geometry shaders, layers, outlines and smooth lines.
 * Run them with `race --source primitives.c`. */
#include "harness.h"

enum {
    GL_LINE_SMOOTH = 0x0B20, GL_LINE = 0x1B01, GL_GEOMETRY_SHADER = 0x8DD9,
};

static void (*glPolygonMode)(GLenum, GLenum);
static void (*glFramebufferTexture)(GLenum, GLenum, GLuint, GLint);

void load_desktop_functions(void (*(*proc_address)(const char *))(void)) {
    glPolygonMode = (void (*)(GLenum, GLenum))proc_address("glPolygonMode");
    glFramebufferTexture = (void (*)(GLenum, GLenum, GLuint, GLint))proc_address("glFramebufferTexture");
}

static GLuint mesh, layered, layers;
static int index_count;

static const char MESH_VS[] = GLSL(
    layout(location = 0) in vec3 position; layout(location = 1) in vec4 packed_normal;
    uniform mat4 camera; out Shaded { vec3 normal; };
    void main() { normal = packed_normal.xyz; gl_Position = camera * vec4(position, 1.0); });
static const char LIT_FS[] = GLSL(
    in Shaded { vec3 normal; }; out vec4 color;
    void main() { color = vec4(0.5 + 0.5 * normalize(normal), 1.0); });

/* GLSL 3.30, left in use. `geometry` may be null. */
static GLuint stages(const char *vertex, const char *geometry, const char *fragment) {
    GLuint id = glCreateProgram();
    const GLenum kinds[] = {GL_VERTEX_SHADER, GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER};
    const char *bodies[] = {vertex, geometry, fragment};
    for (int i = 0; i < 3; i++) {
        if (!bodies[i]) continue;
        GLuint shader = glCreateShader(kinds[i]);
        glShaderSource(shader, 2, (const char *[]){"#version 330\n", bodies[i]}, NULL);
        glCompileShader(shader);
        glAttachShader(id, shader);
    }
    glLinkProgram(id);
    glUseProgram(id);
    return id;
}

static void look(GLuint id, float t) {
    float matrix[16];
    camera(matrix, t, 0.6f, 3);
    glUseProgram(id);
    glUniformMatrix4fv(uniform(id, "camera"), 1, GL_FALSE, matrix);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void triangles_frame(float t) {
    look(mesh, t);
    glDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, 0);
}

/* Each segment becomes a rectangle three pixels wide, as plotting libraries draw lines. */
static void ribbons_setup(void) {
    index_count = torus(300, 60);
    mesh = stages(MESH_VS, GLSL(
        layout(lines) in; layout(triangle_strip, max_vertices = 4) out;
        in Shaded { vec3 normal; } ends[]; out Shaded { vec3 normal; };
        void main() {
            vec2 pixels = vec2(640.0, 360.0);
            vec4 a = gl_in[0].gl_Position, b = gl_in[1].gl_Position;
            vec2 along = normalize((b.xy / b.w - a.xy / a.w) * pixels);
            vec2 side = 1.5 * vec2(-along.y, along.x) / pixels;
            for (int i = 0; i < 4; i++) {
                vec4 end = gl_in[i / 2].gl_Position;
                normal = ends[i / 2].normal;
                gl_Position = end + vec4((i % 2 == 0 ? side : -side) * end.w, 0.0, 0.0);
                EmitVertex();
            }
        }), LIT_FS);
}

static void lines_frame(float t) {
    look(mesh, t);
    glDrawElements(GL_LINES, index_count, GL_UNSIGNED_INT, 0);
}

/* One draw fills the depth of four layers, as cascaded shadow maps do. Their sum is then shown. */
static void layers_setup(void) {
    index_count = torus(200, 60);
    layered = stages(MESH_VS, GLSL(
        layout(triangles) in; layout(triangle_strip, max_vertices = 12) out;
        void main() {
            for (int layer = 0; layer < 4; layer++) {
                for (int i = 0; i < 3; i++) {
                    gl_Layer = layer;
                    gl_Position = gl_in[i].gl_Position * vec4(vec2(0.6 + 0.3 * float(layer)), 1.0, 1.0);
                    EmitVertex();
                }
                EndPrimitive();
            }
        }), "void main() {}");
    mesh = stages(GLSL(
        out vec2 uv;
        void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0; gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0); }),
        NULL, GLSL(
        uniform sampler2DArray depths; in vec2 uv; out vec4 color;
        void main() {
            color = vec4(0.0, 0.0, 0.0, 1.0);
            for (int layer = 0; layer < 4; layer++) color[layer % 3] += texture(depths, vec3(uv, layer)).r < 1.0 ? 0.5 : 0.0;
        }));
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT24, 1024, 1024, 4, 0, GL_DEPTH_COMPONENT, GL_FLOAT, NULL);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glGenFramebuffers(1, &layers);
    glBindFramebuffer(GL_FRAMEBUFFER, layers);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, texture, 0);
    glDrawBuffers(1, (const GLenum[]){GL_NONE});
}

static void layers_frame(float t) {
    glBindFramebuffer(GL_FRAMEBUFFER, layers);
    glViewport(0, 0, 1024, 1024);
    look(layered, t);
    glDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
    glDisable(GL_DEPTH_TEST);
    glUseProgram(mesh);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void wireframe_setup(void) {
    index_count = torus(200, 60);
    mesh = stages(MESH_VS, NULL, LIT_FS);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
}

static void smooth_setup(void) {
    index_count = torus(100, 30);
    mesh = stages(MESH_VS, NULL, LIT_FS);
    glEnable(GL_LINE_SMOOTH);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

const Scene SCENES[] = {
    {"ribbons", ribbons_setup, lines_frame},         {"layers", layers_setup, layers_frame},
    {"wireframe", wireframe_setup, triangles_frame}, {"smooth-lines", smooth_setup, lines_frame},
    {0},
};
