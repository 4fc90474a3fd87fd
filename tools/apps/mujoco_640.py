"""The scene of mujoco_84.py at 640x480. Needs mujoco pillow numpy, from pip."""

import runpy
from pathlib import Path

runpy.run_path(str(Path(__file__).with_name("mujoco_84.py")), {"SETTINGS": (640, 480, 24)})
