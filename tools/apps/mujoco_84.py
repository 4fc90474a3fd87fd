"""Needs mujoco pillow numpy, from pip.

Uses desktop OpenGL 1.5+ compatibility profile (fixed function, display lists, ARB_framebuffer_object, shadow maps);
EGL device platform (MUJOCO_GL=egl) or OSMesa (MUJOCO_GL=osmesa).
"""

import os
import statistics
import sys
import time

os.environ.setdefault("MUJOCO_GL", "egl")
import mujoco
import numpy as np
from OpenGL import GL
from PIL import Image

WIDTH, HEIGHT, FRAMES = globals().get("SETTINGS", (84, 84, 36))
SHAPES = [
    'type="box" size=".09 .07 .06" material="crate"',
    'type="sphere" size=".08" material="ball"',
    'type="capsule" size=".045 .09" rgba=".2 .7 .3 1"',
    'type="cylinder" size=".07 .05" rgba=".9 .8 .2 .6"',
]
loose = "".join(
    f'<body pos="{0.7 * np.cos(i * 0.52):.3f} {0.7 * np.sin(i * 0.52):.3f} {0.15 + 0.03 * i:.3f}" euler="{i * 17} {i * 29} 0">'
    f"<freejoint/><geom {SHAPES[i % 4]}/></body>"
    for i in range(12)
)
arm = (
    "".join(
        f'<body pos="0 0 {0.2 if i else 0.05}"><joint axis="{i % 2} {1 - i % 2} 0" damping="1" stiffness="12" springref="22"/>'
        f'<geom type="capsule" fromto="0 0 0 0 0 .2" size="{0.05 - 0.006 * i:.3f}" rgba=".85 .45 .2 1"/>'
        for i in range(4)
    )
    + "</body>" * 4
)
# Shadow size and multisampling stay at MuJoCo's defaults, as most people leave them.
model = mujoco.MjModel.from_xml_string(f"""<mujoco>
<visual><global offwidth="{WIDTH}" offheight="{HEIGHT}"/></visual>
<asset>
 <texture type="skybox" builtin="gradient" rgb1=".4 .6 .8" rgb2="0 0 .1" width="256" height="256"/>
 <texture name="grid" type="2d" builtin="checker" rgb1=".2 .3 .4" rgb2=".5 .55 .6" width="256" height="256"/>
 <texture name="cube" type="cube" builtin="checker" mark="cross" rgb1=".8 .2 .2" rgb2=".9 .9 .8" width="64" height="64"/>
 <material name="floor" texture="grid" texrepeat="3 3" texuniform="true" reflectance=".2"/>
 <material name="crate" texture="cube"/>
 <material name="ball" texture="cube" specular="1" shininess=".8"/>
</asset>
<worldbody>
 <light pos="1 -1 3" dir="-.3 .3 -1" castshadow="true"/>
 <camera name="eye" pos="0 -1.9 1.0" xyaxes="1 0 0 0 .38 .92"/>
 <geom type="plane" size="3 3 .1" material="floor"/>{arm}{loose}
</worldbody></mujoco>""")
data = mujoco.MjData(model)
times = []
with mujoco.Renderer(model, HEIGHT, WIDTH) as renderer:
    for _ in range(FRAMES):
        mujoco.mj_step(model, data, nstep=10)
        start = time.perf_counter()
        renderer.update_scene(data, camera="eye")
        rgb = renderer.render()
        renderer.enable_depth_rendering()
        depth = renderer.render()
        renderer.disable_depth_rendering()
        times.append(time.perf_counter() - start)
    name = GL.glGetString(GL.GL_RENDERER).decode()
grey = (255 * np.clip(1 - depth / 5, 0, 1)).astype(np.uint8)
Image.fromarray(np.hstack([rgb, np.dstack([grey] * 3)])).save(sys.argv[1])
print(f"renderer={name} ms_per_frame={1000 * statistics.median(times):.2f}")
