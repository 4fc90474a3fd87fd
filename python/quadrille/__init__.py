"""OpenGL on the CPU, with no GPU, Mesa or X.

`enable()` puts the OpenGL packages that are imported after it on Quadrille. `render()` draws a shader to an array.
"""

from ._enable import TooLateError, enable
from ._render import RenderError, RenderWarning, render

__all__ = ["RenderError", "RenderWarning", "TooLateError", "enable", "render"]
