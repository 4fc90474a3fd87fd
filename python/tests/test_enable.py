"""Each case is a new process, since a process chooses its OpenGL once."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("quadrille"))
ENABLE = "import quadrille; quadrille.enable()\n"

# Makes a context through one library's name, and asks through the others.
PROBE = """
import ctypes as c, ctypes.util
mesa = c.CDLL("libOSMesa.so.8")
mesa.OSMesaCreateContext.restype = c.c_void_p
pixels = c.create_string_buffer(4)
assert mesa.OSMesaMakeCurrent(c.c_void_p(mesa.OSMesaCreateContext(0x1908, None)), pixels, 0x1401, 1, 1)
for name in "libGL.so", "libGL.so.1", "libOpenGL.so.0", "libGLESv2.so.2", ctypes.util.find_library("GL"):
    get_string = c.CDLL(name).glGetString
    get_string.restype = c.c_char_p
    assert get_string(0x1F01).startswith(b"Quadrille"), name
assert c.CDLL(ctypes.util.find_library("EGL")).eglGetProcAddress
"""

MODERNGL = """
import moderngl
context = moderngl.create_standalone_context()
target = context.simple_framebuffer((1, 1))
target.clear(1.0, 0.0, 1.0)
print(context.info["GL_RENDERER"].split()[0], *target.read())
"""


class Enable(unittest.TestCase):
    def python(self, code: str, *, launcher: tuple[str, ...] = (), **variables: str) -> str:
        with tempfile.TemporaryDirectory() as folder:
            # Packages that do nothing, for the tests of what is set as they are imported.
            for name in "mujoco", "OpenGL", "pyglet", "vtkmodules":
                Path(folder, f"{name}.py").touch()
            # With no PATH, `find_library` has no compiler to ask.
            env = {"PATH": os.devnull, "XDG_CACHE_HOME": folder, **variables}
            command = [*launcher, sys.executable, "-c", code]
            done = subprocess.run(command, env=env, cwd=folder, capture_output=True, text=True, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout.strip()

    def test_every_name_is_one_library(self) -> None:
        self.python(ENABLE + PROBE + ENABLE)

    def test_a_child_is_on_quadrille_too(self) -> None:
        self.python(f"{ENABLE}import subprocess, sys; subprocess.run([sys.executable, '-c', {PROBE!r}], check=True)")

    def test_the_command_does_the_same_and_enable_is_then_never_late(self) -> None:
        self.python(f"{PROBE}import mujoco\n{ENABLE}", launcher=(COMMAND, "run", "--"))

    def test_moderngl_draws_with_its_defaults_and_no_display(self) -> None:
        self.assertEqual(self.python(ENABLE + MODERNGL), "Quadrille 255 0 255")
        self.assertEqual(self.python(f"import moderngl\n{ENABLE}{MODERNGL}"), "Quadrille 255 0 255")
        self.assertEqual(self.python(MODERNGL, launcher=(COMMAND, "run", "--")), "Quadrille 255 0 255")

    def test_defaults_yield_to_a_display_and_to_the_programs_choice(self) -> None:
        show = """
import os, OpenGL, mujoco, pyglet, vtkmodules
print(*map(os.environ.get, ["PYOPENGL_PLATFORM", "MUJOCO_GL", "PYGLET_HEADLESS", "VTK_DEFAULT_OPENGL_WINDOW"]))
"""
        self.assertEqual(self.python(ENABLE + show), "egl egl 1 vtkEGLRenderWindow")
        self.assertEqual(self.python(ENABLE + show, DISPLAY="unused"), "None None None None")
        choice = "import os; os.environ['MUJOCO_GL'] = 'osmesa'"
        self.assertEqual(self.python(ENABLE + choice + show, PYGLET_HEADLESS="0"), "osmesa osmesa 0 vtkEGLRenderWindow")

    def test_a_late_call_names_the_cause_and_changes_nothing(self) -> None:
        late = """
import os, quadrille
try:
    quadrille.enable()
except quadrille.TooLateError as error:
    print(error, os.environ.get("LD_LIBRARY_PATH"))
"""
        self.assertRegex(self.python("import mujoco" + late), "too late: mujoco is already imported.* None$")
        with tempfile.TemporaryDirectory() as folder:
            other = f"{folder}/other.so"
            subprocess.run(["cc", "-shared", "-xc", os.devnull, "-Wl,-soname,libEGL.so.1", "-o", other], check=True)
            said = self.python(f"import ctypes; ctypes.CDLL({other!r}){late}")
        self.assertRegex(said, "another libEGL.so.1 is already loaded.* None$")

    def test_installing_and_importing_change_nothing(self) -> None:
        code = "import sys; print('quadrille' in sys.modules); import quadrille, os; print('numpy' in sys.modules)"
        self.assertEqual(self.python(f"{code}; print(os.environ.get('LD_LIBRARY_PATH'))"), "False\nFalse\nNone")
