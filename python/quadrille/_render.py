"""Draws a shader to an array, through the command."""

from __future__ import annotations

import os
import struct
import subprocess
import tempfile
import warnings
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ._files import COMMAND

# NumPy is imported on first use: it starts threads and takes a tenth of a second, which `enable()` need not pay for.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class RenderError(RuntimeError):
    """The shader or an argument was refused, or drawing failed. The message has the compiler's diagnostics."""


class RenderWarning(UserWarning):
    """The picture was drawn, but something is doubtful, such as a uniform that nothing sets."""


def render(
    shader: str | os.PathLike[str],
    size: tuple[int, int] = (1280, 720),
    time: float = 0.0,
    uniforms: Mapping[str, ArrayLike | os.PathLike[str]] | None = None,
) -> NDArray[np.uint8]:
    """Draw a fragment shader over the whole frame, as `quadrille render` does.

    Args:
        shader: GLSL text, with a `main` or Shadertoy's `mainImage`; or the path of a shader, of Shadertoy's JSON or of
            a model. A string is text if it has a brace or a line break.
        size: The width and the height.
        time: The value of `iTime` or `u_time`, in seconds.
        uniforms: Numbers, or arrays of them with matrices column by column. A sampler takes the path of a PNG or JPEG
            file, or a `uint8` array of shape (height, width, 1 to 4 channels) with the top row first.

    Returns:
        Red, green, blue and alpha, of shape (height, width, 4), with the top row first.

    Raises:
        RenderError: with the cause.
    """
    import numpy as np

    width, height = size
    text = shader if isinstance(shader, str) and ("{" in shader or "\n" in shader) else None
    with tempfile.TemporaryDirectory() as folder:
        command = [str(COMMAND), "render", "--raw", f"--size={width}x{height}", f"--time={float(time)}"]
        for index, (name, value) in enumerate((uniforms or {}).items()):
            command.append(_option(name, value, Path(folder, f"{index}.png")))
        command += ["--", "-" if text else os.fspath(shader)]
        done = subprocess.run(command, input=(text or "").encode(), capture_output=True, check=False)
    messages = done.stderr.decode(errors="replace").strip()
    if done.returncode:
        raise RenderError(messages or f"the renderer ended with status {done.returncode}")
    if messages:
        warnings.warn(messages, RenderWarning, stacklevel=2)
    return np.frombuffer(bytearray(done.stdout), np.uint8).reshape(height, width, 4)


def _option(name: str, value: ArrayLike | os.PathLike[str], scratch: Path) -> str:
    """The option that sets a uniform. A picture is written to `scratch`."""
    import numpy as np

    if isinstance(value, str | os.PathLike):
        return f"--texture={name}={os.fspath(value)}"
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        raise RenderError(f"the uniform `{name}` takes real numbers, a picture or a path, not {value!r}")
    if array.ndim == 3 and array.dtype == np.uint8:
        if not array.size or array.shape[2] > 4:
            raise RenderError(f"the picture for `{name}` has shape {array.shape}, not (height, width, 1 to 4)")
        scratch.write_bytes(_png(array))
        return f"--texture={name}={scratch}"
    if array.size > 4096:
        raise RenderError(
            f"the uniform `{name}` was given {array.size} numbers: a picture must be a uint8 array of shape "
            "(height, width, channels)"
        )
    return f"--uniform={name}=" + ",".join(map(repr, array.astype(float).ravel().tolist()))


def _png(pixels: NDArray[np.uint8]) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    height, width, channels = pixels.shape
    color_type = {1: 0, 2: 4, 3: 2, 4: 6}[channels]
    header = struct.pack(">II5B", width, height, 8, color_type, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels), 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
