"""Needs moderngl pillow numpy, from pip.

Uses desktop OpenGL 3.3 core, instancing; EGL device platform, no surface (moderngl loads libGL.so and libEGL.so).
"""

import statistics
import sys
import time

import moderngl
import numpy as np
from PIL import Image

SIZE = (1280, 720)
ctx = moderngl.create_context(standalone=True, backend="egl", require=330)
target = ctx.simple_framebuffer(SIZE)
target.use()
random = np.random.RandomState(1)
program = ctx.program(
    vertex_shader="""#version 330 core
in vec3 corner, normal, place, tint;
uniform float time;
out vec3 n, colour;
mat3 spin(float a) { float c = cos(a), s = sin(a); return mat3(c,0,-s, 0,1,0, s,0,c) * mat3(1,0,0, 0,c,s, 0,-s,c); }
void main() {
    mat3 m = spin(time + gl_InstanceID * 0.37);
    vec3 p = m * corner * 0.12 + place - vec3(0, 0, 16);
    n = m * normal;
    colour = tint;
    gl_Position = vec4(p.x * 1.1, p.y * 1.96, -1.02 * p.z - 1.0, -p.z);
}""",
    fragment_shader="""#version 330 core
in vec3 n, colour;
out vec4 result;
void main() {
    float d = max(dot(normalize(n), normalize(vec3(1, 2, 3))), 0);
    result = vec4(colour * (0.2 + 0.8 * d) + 0.4 * pow(d, 40), 1);
}""",
)
cube = []
for axis in range(3):
    for side in -1, 1:
        for u, v in (-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1):
            cube += [np.roll([side, u * side, v], axis), np.roll([side, 0, 0], axis)]
COUNT = 10000
instances = np.hstack([random.uniform(-1, 1, (COUNT, 3)) * [10, 5.5, 6], random.uniform(0.2, 1, (COUNT, 3))])
cubes = ctx.vertex_array(
    program,
    [
        (ctx.buffer(np.array(cube, "f4")), "3f 3f", "corner", "normal"),
        (ctx.buffer(instances.astype("f4")), "3f 3f/i", "place", "tint"),
    ],
)
ctx.enable(moderngl.DEPTH_TEST | moderngl.CULL_FACE)


def draw(frame: int) -> None:
    program["time"] = frame * 0.05
    cubes.render(instances=COUNT)


times = []
for frame in range(30):
    start = time.perf_counter()
    target.clear(0.04, 0.05, 0.09, 1)
    draw(frame)
    pixels = target.read(components=4)
    times.append(time.perf_counter() - start)
assert ctx.error == "GL_NO_ERROR"
Image.frombytes("RGBA", SIZE, pixels).convert("RGB").transpose(Image.FLIP_TOP_BOTTOM).save(sys.argv[1])
print(f"renderer={ctx.info['GL_RENDERER']} ms_per_frame={1000 * statistics.median(times):.2f}")
