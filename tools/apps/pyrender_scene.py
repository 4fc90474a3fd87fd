"""Needs pyrender trimesh pillow numpy and PyOpenGL 3.1.7 or later, from pip.

Uses desktop OpenGL 4.1 core, a shadow map and multisampling; EGL device platform.
"""

import os
import statistics
import sys
import time

os.environ.setdefault("PYOPENGL_PLATFORM", "egl")
import numpy as np
import pyrender
import trimesh
from OpenGL import GL
from PIL import Image
from trimesh.transformations import rotation_matrix as turn
from trimesh.transformations import translation_matrix as move

vars(np)["infty"] = np.inf  # pyrender 0.1.45 predates NumPy 2.

scene = pyrender.Scene(bg_color=[0.1, 0.12, 0.18, 1], ambient_light=[0.15] * 3)
y, x = np.mgrid[:256, :256]
checks = np.where(((x // 32 + y // 32) % 2)[..., None], [200, 200, 190, 255], [70, 90, 120, 255]).astype(np.uint8)
floor = pyrender.Primitive(
    positions=[[-4, 0, -4], [-4, 0, 4], [4, 0, 4], [4, 0, -4]],
    normals=[[0, 1, 0]] * 4,
    texcoord_0=[[0, 0], [0, 2], [2, 2], [2, 0]],
    indices=[[0, 1, 2], [0, 2, 3]],
    material=pyrender.MetallicRoughnessMaterial(
        baseColorTexture=pyrender.Texture(source=checks, source_channels="RGBA"),
        metallicFactor=0.0,
        roughnessFactor=0.9,
    ),
)
scene.add(pyrender.Mesh([floor]))
nodes = []
for i in range(9):
    shape = trimesh.creation.torus(0.4, 0.16, 64, 32) if i % 2 else trimesh.creation.icosphere(4, 0.5)
    material = pyrender.MetallicRoughnessMaterial(
        baseColorFactor=[0.2 + 0.09 * i, 0.6, 0.9 - 0.09 * i, 1.0],
        metallicFactor=i % 3 * 0.3,
        roughnessFactor=0.25 + 0.07 * i,
    )
    nodes.append(scene.add(pyrender.Mesh.from_trimesh(shape, material=material)))
scene.add(pyrender.DirectionalLight(intensity=3), pose=turn(0.6, [0, 1, 0]) @ turn(-1, [1, 0, 0]))
scene.add(pyrender.PointLight(color=[1.0, 0.7, 0.5], intensity=12), pose=move([-2, 2.5, 2]))
scene.add(pyrender.PerspectiveCamera(0.8, znear=0.1, zfar=30), pose=move([0, 3, 5]) @ turn(-0.5, [1, 0, 0]))
renderer = pyrender.OffscreenRenderer(640, 480)
times = []
for frame in range(24):
    for i, node in enumerate(nodes):
        scene.set_pose(node, move([(i % 3 - 1) * 1.4, 0.6, (i // 3 - 1) * 1.4]) @ turn(frame * 0.1 + i, [0, 1, 0]))
    start = time.perf_counter()
    rgb, depth = renderer.render(scene, pyrender.RenderFlags.SHADOWS_DIRECTIONAL)
    times.append(time.perf_counter() - start)
renderer._platform.make_current()
name = GL.glGetString(GL.GL_RENDERER).decode()
renderer.delete()
grey = np.where(depth > 0, 255 * np.clip(1 - depth / 12, 0, 1), 0).astype(np.uint8)
Image.fromarray(np.hstack([rgb, np.dstack([grey] * 3)])).save(sys.argv[1])
print(f"renderer={name} ms_per_frame={1000 * statistics.median(times):.2f}")
