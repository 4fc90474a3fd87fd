/* Scenes of the compatibility profile: immediate mode, display lists, client arrays and the fixed function.
 * Run them with `race --source legacy.c`. */
#include "harness.h"

enum {
    GL_QUADS = 0x0007, GL_QUAD_STRIP = 0x0008, GL_LIGHTING = 0x0B50, GL_COLOR_MATERIAL = 0x0B57, GL_FOG = 0x0B60,
    GL_FOG_DENSITY = 0x0B62, GL_NORMALIZE = 0x0BA1, GL_DIFFUSE = 0x1201, GL_SPECULAR = 0x1202,
    GL_POSITION = 0x1203, GL_COMPILE = 0x1300, GL_SHININESS = 0x1601, GL_MODELVIEW = 0x1700, GL_PROJECTION = 0x1701,
    GL_LIGHT0 = 0x4000, GL_LIGHT1 = 0x4001, GL_VERTEX_ARRAY = 0x8074, GL_TEXTURE_COORD_ARRAY = 0x8078,
};

#define DESKTOP_FUNCTIONS(X) \
    X(Begin, GLenum) X(CallList, GLuint) X(ClientActiveTexture, GLenum) X(Color4f, float, float, float, float) \
    X(EnableClientState, GLenum) X(End, void) X(EndList, void) X(Fogf, GLenum, float) \
    X(Lightfv, GLenum, GLenum, const float *) X(LoadIdentity, void) X(LoadMatrixf, const float *) \
    X(Materialf, GLenum, GLenum, float) X(Materialfv, GLenum, GLenum, const float *) X(MatrixMode, GLenum) \
    X(NewList, GLuint, GLenum) X(Normal3f, float, float, float) X(Normal3fv, const float *) \
    X(Ortho, double, double, double, double, double, double) X(PopMatrix, void) X(PushMatrix, void) \
    X(Rotatef, float, float, float, float) X(Scalef, float, float, float) X(TexCoord2f, float, float) \
    X(TexCoordPointer, GLint, GLenum, GLsizei, const void *) X(Translatef, float, float, float) \
    X(Vertex2f, float, float) X(Vertex3f, float, float, float) X(Vertex3fv, const float *) \
    X(VertexPointer, GLint, GLenum, GLsizei, const void *)
#define DECLARE_DESKTOP(Name, ...) static void (*gl##Name)(__VA_ARGS__);
DESKTOP_FUNCTIONS(DECLARE_DESKTOP)

void load_desktop_functions(void (*(*proc_address)(const char *))(void)) {
#define LOAD_DESKTOP(Name, ...) gl##Name = (void (*)(__VA_ARGS__))proc_address("gl" #Name);
    DESKTOP_FUNCTIONS(LOAD_DESKTOP)
}

static void begin_3d(float t, float distance) {
    float matrix[16];
    camera(matrix, 0, 0, 0);
    glClearColor(0.1f, 0.1f, 0.2f, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixf(matrix);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glTranslatef(0, 0, -distance);
    glRotatef(35, 1, 0, 0);
    glRotatef(20 * t, 0, 1, 0);
}

static void begin_2d(void) {
    glClearColor(1, 1, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glLoadIdentity();
    glOrtho(0, WIDTH, 0, HEIGHT, -1, 1);
}

static void lit_setup(void) {
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_LIGHT1);
    glEnable(GL_COLOR_MATERIAL);
    glEnable(GL_NORMALIZE);
    glEnable(GL_CULL_FACE);
    glLightfv(GL_LIGHT1, GL_POSITION, (float[]){10, 20, 0, 1});
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (float[]){0.4f, 0.3f, 0.2f, 1});
    glMaterialfv(GL_FRONT, GL_SPECULAR, (float[]){0.5f, 0.5f, 0.5f, 1});
    glMaterialf(GL_FRONT, GL_SHININESS, 30);
}

/* surface: a lit height field of 130,000 vertices, each given by three calls. */
enum { SIDE = 256 };
static float wave[SIDE], slope[SIDE];

static void surface_frame(float t) {
    begin_3d(t, 24);
    for (int i = 0; i < SIDE; i++) wave[i] = sinf(i * 0.08f + t), slope[i] = cosf(i * 0.08f + t);
    for (int row = 0; row + 1 < SIDE; row++) {
        glBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * SIDE; i++) {
            int x = i / 2, z = row + i % 2;
            glColor4f(0.5f + 0.4f * wave[x], 0.6f, 0.5f + 0.4f * wave[z], 1);
            glNormal3f(-slope[x] * wave[z], 1, -wave[x] * slope[z]);
            glVertex3f((x - SIDE / 2) * 0.08f, wave[x] * wave[z], (z - SIDE / 2) * 0.08f);
        }
        glEnd();
    }
}

static void on_grid(int side, float t, void (*draw)(void)) {
    begin_3d(t, side * 1.1f);
    for (int i = 0; i < side * side; i++) {
        glPushMatrix();
        glTranslatef(i % side - side / 2, 0, i / side - side / 2);
        glRotatef(i * 7 + 30 * t, 1, 1, 0);
        glScalef(0.4f, 0.4f, 0.4f);
        glColor4f(i % 5 * 0.2f, i % 7 * 0.15f, i % 3 * 0.4f, 1);
        draw();
        glPopMatrix();
    }
}

/* cubes: 2,500 objects, each with a matrix of its own and its vertices in immediate mode. */
static void cube(void) {
    glBegin(GL_QUADS);
    for (int face = 0; face < 6; face++) {
        float normal[3] = {0}, corner[3], sign = face < 3 ? 1 : -1;
        normal[face % 3] = corner[face % 3] = sign;
        glNormal3fv(normal);
        for (int i = 0; i < 4; i++) {
            corner[(face + 1) % 3] = i == 1 || i == 2 ? sign : -sign;
            corner[(face + 2) % 3] = i >= 2 ? 1 : -1;
            glVertex3fv(corner);
        }
    }
    glEnd();
}

static void cubes_frame(float t) { on_grid(50, t, cube); }

/* spheres: 400 calls of a display list of strips. */
static void spheres_setup(void) {
    lit_setup();
    glNewList(1, GL_COMPILE);
    for (int stack = 0; stack < 16; stack++) {
        glBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * 25; i++) {
            float up = (stack + i % 2) * 3.14159265f / 16, around = i / 2 * 6.2831853f / 24;
            float point[] = {sinf(up) * cosf(around), sinf(up) * sinf(around), cosf(up)};
            glNormal3fv(point);
            glVertex3fv(point);
        }
        glEnd();
    }
    glEndList();
}

static void sphere(void) { glCallList(1); }

static void spheres_frame(float t) { on_grid(20, t, sphere); }

/* glyphs: 7,200 small blended quads from an atlas, each between its own glBegin and glEnd. */
static void glyphs_setup(void) {
    pattern_texture(0, 256, GL_LINEAR);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

static void glyphs_frame(float t) {
    begin_2d();
    for (int i = 0; i < 160 * 45; i++) {
        int glyph = (i * 7 + (int)(t * 250)) % 512;
        glColor4f(i / 40 % 2, 0.3f, i / 90 % 2, 1);
        glBegin(GL_QUADS);
        for (int corner = 0; corner < 4; corner++) {
            int right = corner == 1 || corner == 2, up = corner >= 2;
            glTexCoord2f((glyph % 32 + right) / 32.0f, (glyph / 32 + up) / 16.0f);
            glVertex2f((i % 160 + right) * 8, (i / 160 + up) * 16);
        }
        glEnd();
    }
}

/* level: 1,600 small draws from client arrays, with a texture, a light map and fog. */
static void level_setup(void) {
    glBindVertexArray(0);
    for (int unit = 0; unit < 2; unit++) {
        pattern_texture(unit, unit ? 64 : 512, GL_LINEAR_MIPMAP_LINEAR);
        glEnable(GL_TEXTURE_2D);
        glClientActiveTexture(GL_TEXTURE0 + unit);
        glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    }
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnable(GL_FOG);
    glFogf(GL_FOG_DENSITY, 0.03f);
}

static void level_frame(float t) {
    static float tile[4][7];
    begin_3d(t, 9);
    glVertexPointer(3, GL_FLOAT, sizeof *tile, tile);
    for (int unit = 0; unit < 2; unit++) {
        glClientActiveTexture(GL_TEXTURE0 + unit);
        glTexCoordPointer(2, GL_FLOAT, sizeof *tile, &tile[0][3 + 2 * unit]);
    }
    for (int i = 0; i < 40 * 40; i++) {
        for (int corner = 0; corner < 4; corner++) {
            float x = i % 40 - 20 + corner % 2, z = i / 40 - 20 + corner / 2;
            float vertex[] = {x, 0, z, x / 4, z / 4, x / 40, z / 40};
            for (int word = 0; word < 7; word++) tile[corner][word] = vertex[word];
        }
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    }
}

/* plot: 40 curves of 2,000 points, as line strips in immediate mode. */
static float signal_values[4000];

static void plot_setup(void) {
    for (int i = 0; i < 4000; i++) signal_values[i] = 20 * sinf(i * 0.02f) + 6 * sinf(i * 0.13f);
}

static void plot_frame(float t) {
    begin_2d();
    for (int curve = 0; curve < 40; curve++) {
        glColor4f(curve % 2, curve % 3 * 0.3f, curve % 5 * 0.2f, 1);
        glBegin(GL_LINE_STRIP);
        for (int i = 0; i < 2000; i++)
            glVertex2f(i * 0.64f, 30 + curve * 17 + signal_values[i + curve * 30 + (int)(t * 100)]);
        glEnd();
    }
}

const Scene SCENES[] = {
    {"surface", lit_setup, surface_frame},     {"cubes", lit_setup, cubes_frame},
    {"spheres", spheres_setup, spheres_frame}, {"glyphs", glyphs_setup, glyphs_frame},
    {"level", level_setup, level_frame},       {"plot", plot_setup, plot_frame},
    {0},
};
