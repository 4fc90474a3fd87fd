import tempfile
import unittest
from pathlib import Path

import numpy as np
import quadrille


def toy(color: str, declarations: str = "") -> str:
    return f"{declarations} void mainImage(out vec4 color, vec2 at) {{ color = {color}; }}"


class Render(unittest.TestCase):
    def test_the_top_row_is_first_and_the_array_is_the_callers(self) -> None:
        picture = quadrille.render(toy("vec4(floor(at), iTime, 255) / 255.0"), (3, 2), 7)
        self.assertEqual(picture.tolist(), [[[x, y, 7, 255] for x in range(3)] for y in (1, 0)])
        self.assertEqual((picture.dtype, picture.flags.writeable), (np.uint8, True))

    def test_uniforms_take_numbers_and_arrays(self) -> None:
        shader = toy("vec4(turn[0][1], on ? -n : 0, v.y, 1) / 255.0", "uniform mat2 turn; uniform bool on;")
        uniforms = {"turn": [[1, 2], [3, 4]], "on": True, "n": -9, "v": np.float32([1e-9, 30])}
        picture = quadrille.render("uniform int n; uniform vec2 v;" + shader, (1, 1), uniforms=uniforms)
        self.assertEqual(picture.tolist(), [[[2, 9, 30, 255]]])

    def test_a_picture_comes_back_as_it_went_in(self) -> None:
        pixels = np.arange(24, dtype=np.uint8).reshape(4, 2, 3).transpose(1, 0, 2)
        picture = quadrille.render(toy("texelFetch(iChannel0, ivec2(at), 0)"), (4, 2), 0, {"iChannel0": pixels})
        self.assertEqual(picture[..., :3].tolist(), pixels.tolist())

    def test_a_file_has_its_includes(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "a shader.frag")
            path.write_text('#include "tint.glsl"\n' + toy("TINT"))
            path.with_name("tint.glsl").write_text("#define TINT vec4(0, 1, 0, 1)\n")
            for shader in path, str(path):
                self.assertEqual(quadrille.render(shader, (1, 1)).tolist(), [[[0, 255, 0, 255]]])

    def test_refusals_and_doubts_name_their_cause(self) -> None:
        for shader, size, uniforms, cause in [
            (toy("mystery"), (1, 1), {}, "mystery"),
            ("absent.frag", (1, 1), {}, "absent.frag"),
            (toy("vec4(1)"), (0, 1), {}, "above zero"),
            (toy("vec4(1)"), (1, 1), {"speed": 1}, "no uniform `speed`"),
            (toy("vec4(1)"), (1, 1), {"speed": None}, "real numbers"),
            (toy("vec4(1)"), (1, 1), {"iChannel0": np.zeros((64, 64, 3))}, "uint8"),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(quadrille.RenderError, cause):
                quadrille.render(shader, size, 0, uniforms)
        with self.assertWarnsRegex(quadrille.RenderWarning, "speed"):
            quadrille.render(toy("vec4(speed)", "uniform float speed;"), (1, 1))
