"""Puts a running process on Quadrille."""

import ctypes
import os
import sys

from . import _packages
from ._files import LIBRARIES

#: Importing one of these chooses a window system or a library for good.
_DECIDED_AT_IMPORT = ("mujoco", "pyrender", "pyglet", "OpenGL.platform")


class TooLateError(RuntimeError):
    """`enable()` was called after the process had chosen another OpenGL."""


def enable() -> None:
    """Make Quadrille the OpenGL, EGL, GLX and OSMesa of this process and of those that it starts.

    Call it before importing any package that uses OpenGL. Without a display, MuJoCo, VTK, pyrender, moderngl and
    pyglet then draw through EGL, unless their own settings say otherwise. In a process that is already on Quadrille it
    does nothing.

    Raises:
        TooLateError: such a package is already imported, or another OpenGL library is loaded. Nothing has changed.
    """
    if _packages.are_adapted():
        return
    forwarders = sorted(path for path in LIBRARIES.glob("lib*") if path.name != "libquadrille_egl.so")
    if not forwarders:
        raise FileNotFoundError(f"Quadrille's library is missing from {LIBRARIES}: install the package with pip")
    causes = [f"{name} is already imported" for name in _DECIDED_AT_IMPORT if name in sys.modules]
    causes += [f"another {path.name} is already loaded" for path in forwarders if _is_loaded(path.name)]
    if causes:
        raise TooLateError(
            f"quadrille.enable() was called too late: {causes[0]}. Call it before importing anything that uses "
            "OpenGL, or start the program with `quadrille run -- python ...`"
        )

    # The loader read LD_LIBRARY_PATH when the process started, but it answers a name that is loaded without a search.
    for path in forwarders:
        ctypes.CDLL(str(path))
    os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [str(LIBRARIES), os.environ.get("LD_LIBRARY_PATH")]))
    os.environ["__EGL_VENDOR_LIBRARY_FILENAMES"] = str(LIBRARIES / "egl_vendor.json")
    os.environ["__GLX_VENDOR_LIBRARY_NAME"] = "quadrille"
    _packages.adapt()


def _is_loaded(name: str) -> bool:
    try:
        ctypes.CDLL(name, mode=os.RTLD_NOLOAD)
    except OSError:
        return False
    return True
