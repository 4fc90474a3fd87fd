"""Needs pyglet>=2.1,<3 pillow numpy, from pip.

Uses desktop OpenGL 3.3 core, GLSL 150/330, uniform blocks; EGL device platform with a pbuffer (pyglet loads
libGL.so.1).
"""

import math
import statistics
import sys
import time

import numpy as np
import pyglet
from PIL import Image

pyglet.options["headless"] = True
WIDTH, HEIGHT = 800, 600
window = pyglet.window.Window(WIDTH, HEIGHT)
y, x = np.mgrid[-1:1:32j, -1:1:32j]
star = np.full((32, 32, 4), 255, np.uint8)
star[..., 3] = 255 * np.clip(5 * (0.7 + 0.25 * np.cos(5 * np.arctan2(y, x)) - np.hypot(x, y)), 0, 1)
image = pyglet.image.ImageData(32, 32, "RGBA", star.tobytes())
batch, back, front = pyglet.graphics.Batch(), pyglet.graphics.Group(0), pyglet.graphics.Group(1)
random = np.random.RandomState(1)
sprites = []
for _ in range(2000):
    sprite = pyglet.sprite.Sprite(image, random.rand() * WIDTH, random.rand() * HEIGHT, batch=batch, group=back)
    sprite.color = tuple(int(c) for c in random.randint(60, 256, 3))
    sprites.append(sprite)
discs = [
    pyglet.shapes.Circle(
        400 + 220 * math.cos(i * 0.524),
        300 + 220 * math.sin(i * 0.524),
        45,
        color=(20 * i, 60, 240 - 20 * i, 200),
        batch=batch,
        group=front,
    )
    for i in range(12)
]
times = []
for frame in range(30):
    for i, sprite in enumerate(sprites):
        sprite.rotation = 3 * frame + i
    start = time.perf_counter()
    window.clear()
    batch.draw()
    pixels = pyglet.image.get_buffer_manager().get_color_buffer().get_image_data().get_data("RGBA", WIDTH * 4)
    times.append(time.perf_counter() - start)
Image.frombytes("RGBA", (WIDTH, HEIGHT), bytes(pixels)).convert("RGB").transpose(Image.FLIP_TOP_BOTTOM).save(
    sys.argv[1]
)
print(f"renderer={pyglet.gl.gl_info.get_renderer()} ms_per_frame={1000 * statistics.median(times):.2f}")
