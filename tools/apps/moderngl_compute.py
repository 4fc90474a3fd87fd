"""Needs moderngl pillow numpy, from pip.

Uses desktop OpenGL 4.3 core: compute shaders, storage buffers, shared memory and image stores; EGL device platform.
"""

import statistics
import sys
import time

import moderngl
import numpy as np
from PIL import Image

SIZE = (1280, 720)
ctx = moderngl.create_context(standalone=True, backend="egl", require=430)
target = ctx.simple_framebuffer(SIZE)
target.use()
random = np.random.RandomState(1)
# Bodies pull on one another, in tiles through shared memory; a second shader paints the backdrop into an image.
COUNT = 2048
step = ctx.compute_shader("""#version 430
layout(local_size_x = 64) in;
layout(std430, binding = 0) readonly buffer Old { vec4 before[]; };
layout(std430, binding = 1) writeonly buffer New { vec4 after[]; };
shared vec2 tile[64];
void main() {
    vec4 me = before[gl_GlobalInvocationID.x];
    vec2 pull = vec2(0);
    for (int base = 0; base < before.length(); base += 64) {
        tile[gl_LocalInvocationIndex] = before[base + gl_LocalInvocationIndex].xy;
        barrier();
        for (int i = 0; i < 64; i++) {
            vec2 d = tile[i] - me.xy;
            float r = inversesqrt(dot(d, d) + 0.05);
            pull += d * r * r * r;
        }
        barrier();
    }
    me.zw += pull * 2e-6;
    after[gl_GlobalInvocationID.x] = vec4(me.xy + me.zw * 0.02, me.zw);
}""")
paint = ctx.compute_shader("""#version 430
layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba8, binding = 0) writeonly uniform image2D picture;
uniform float time;
void main() {
    vec2 p = (vec2(gl_GlobalInvocationID.xy) - 0.5 * imageSize(picture)) / 360;
    float glow = exp(-dot(p, p)) * (0.7 + 0.3 * sin(14 * length(p) - time));
    imageStore(picture, ivec2(gl_GlobalInvocationID.xy), vec4(glow * vec3(0.15, 0.2, 0.5), 1));
}""")
dots = ctx.program(
    vertex_shader="""#version 430
layout(std430, binding = 1) readonly buffer Bodies { vec4 body[]; };
out vec3 colour;
void main() {
    vec4 b = body[gl_VertexID];
    colour = mix(vec3(1, 0.5, 0.2), vec3(0.7, 0.9, 1), min(length(b.zw), 1));
    gl_Position = vec4(b.x * 0.5625, b.y, 0, 1);
    gl_PointSize = 4;
}""",
    fragment_shader="""#version 430
in vec3 colour;
out vec4 result;
void main() { result = vec4(colour, 1); }""",
)
place = random.normal(0, 0.35, (COUNT, 2))
state = np.hstack([place, place[:, ::-1] * [-0.9, 0.9]]).astype("f4")
buffers = [ctx.buffer(state), ctx.buffer(state)]
backdrop = ctx.texture(SIZE, 4)
source = ctx.framebuffer([backdrop])
points = ctx.vertex_array(dots, [])
ctx.enable(moderngl.PROGRAM_POINT_SIZE)


def draw(frame: int) -> None:
    buffers[frame % 2].bind_to_storage_buffer(0)
    buffers[1 - frame % 2].bind_to_storage_buffer(1)
    step.run(COUNT // 64)
    backdrop.bind_to_image(0, read=False)
    paint["time"] = frame * 0.2
    paint.run(SIZE[0] // 8, SIZE[1] // 8)
    ctx.memory_barrier()
    ctx.copy_framebuffer(target, source)
    points.render(moderngl.POINTS, vertices=COUNT)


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
