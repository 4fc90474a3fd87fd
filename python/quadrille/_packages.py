"""What Python's OpenGL packages need besides the library: to find it, and to do without a display.

A package's default is set only as the package is imported. Until then the program may make its own choice or start an
X server, and MuJoCo refuses a `PYOPENGL_PLATFORM` that disagrees with `MUJOCO_GL`.
"""

import ctypes.util
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType


def _folder() -> Path | None:
    """The folder in `LD_LIBRARY_PATH` that has Quadrille under OpenGL's names."""
    folders = map(Path, filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep)))
    return next((it for it in folders if os.path.exists(it / "libGLX_quadrille.so.0")), None)


def _has_display() -> bool:
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _set_default(name: str, value: str) -> None:
    if not _has_display() and not os.environ.get(name):
        os.environ[name] = value


def _platform_like(name: str) -> str:
    return "osmesa" if os.environ.get(name, "").strip().lower() == "osmesa" else "egl"


def _adapt_moderngl() -> None:
    """No variable chooses moderngl's back end, and its default needs X."""
    try:
        import glcontext
    except ImportError:
        return
    with_display = glcontext.default_backend
    glcontext.default_backend = lambda: with_display() if _has_display() else glcontext.get_backend_by_name("egl")


_ADAPTERS: dict[str, Callable[[], None]] = {
    "OpenGL": lambda: _set_default("PYOPENGL_PLATFORM", _platform_like("MUJOCO_GL")),
    "moderngl": _adapt_moderngl,
    "mujoco": lambda: _set_default("MUJOCO_GL", _platform_like("PYOPENGL_PLATFORM")),
    "pyglet": lambda: _set_default("PYGLET_HEADLESS", "1"),
    "vtkmodules": lambda: _set_default("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow"),
}


class _ImportWatcher:
    """Sees each import before the real finders do, and finds nothing itself."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None = None, target: ModuleType | None = None) -> None:
        if name in _ADAPTERS:
            _ADAPTERS[name]()


_WATCHER = _ImportWatcher()


def _adapt_find_library(folder: Path) -> None:
    """`find_library` prefers the system's cache to `LD_LIBRARY_PATH`, and needs a linker to search the latter."""
    elsewhere = ctypes.util.find_library

    def find_library(name: str) -> str | None:
        path = folder / f"lib{name}.so"
        return str(path) if os.path.exists(path) else elsewhere(name)

    ctypes.util.find_library = find_library


def are_adapted() -> bool:
    return _WATCHER in sys.meta_path


def adapt() -> None:
    folder = _folder()
    if folder is None or are_adapted():
        return
    _adapt_find_library(folder)
    sys.meta_path.insert(0, _WATCHER)
    for name in _ADAPTERS.keys() & sys.modules.keys():
        _ADAPTERS[name]()
