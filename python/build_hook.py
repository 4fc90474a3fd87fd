"""Puts the command and the library in the wheel.

`QUADRILLE_BUILD_PROFILE` names Cargo's profile, `release` by default. `QUADRILLE_BINARIES` names a folder in which both
are already built.
"""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.config import BuilderConfig
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

COMMAND, LIBRARY = "quadrille", "libquadrille_egl.so"


def build(root: Path) -> Path:
    """Run Cargo, and give the folder of what it built."""
    if not shutil.which("cargo"):
        raise RuntimeError("building Quadrille needs Rust 1.95 or later, and `cargo` is not on the PATH")
    profile = os.environ.get("QUADRILLE_BUILD_PROFILE") or "release"
    cargo = ["cargo", "build", "--locked", "--profile", profile, "-p", "quadrille-cli", "-p", "quadrille-egl"]
    output = subprocess.check_output([*cargo, "--message-format=json-render-diagnostics"], cwd=root, text=True)
    executables = (json.loads(line).get("executable") for line in output.splitlines())
    return Path(next(filter(None, executables))).parent


def lay_out(root: Path, built: Path, package: Path) -> None:
    """Give `package` a `bin` and a `lib` folder."""
    lib = package / "lib"
    # The install script has the list of the names that programs load.
    subprocess.run([root / "crates/egl/install", package, built / LIBRARY], check=True, stdout=subprocess.DEVNULL)
    names = os.listdir(lib / "quadrille")
    shutil.rmtree(lib / "quadrille")
    shutil.rmtree(package / "share")
    (package / "bin").mkdir()
    shutil.copy(built / COMMAND, package / "bin")
    subprocess.run(["strip", package / "bin" / COMMAND, lib / LIBRARY], check=True)

    # A wheel holds no links. Each name is an empty library that depends on the real one, and so offers its symbols.
    link = ["cc", "-shared", "-nostdlib", "-Wl,--no-as-needed,-rpath,$ORIGIN", f"-L{lib}", f"-l:{LIBRARY}"]
    for name in names:
        subprocess.run([*link, f"-Wl,-soname,{name}", "-o", lib / name], check=True)
    vendor = {"file_format_version": "1.0.0", "ICD": {"library_path": LIBRARY}}
    (lib / "egl_vendor.json").write_text(json.dumps(vendor))


def platform_tag(package: Path) -> str:
    """The binaries need only the C library, of the newest version that one of their symbols has."""
    headers = subprocess.check_output(["objdump", "-p", package / "bin" / COMMAND, package / "lib" / LIBRARY])
    minors = [int(minor) for minor in re.findall(rb"\bGLIBC_2\.(\d+)", headers)]
    return (f"manylinux_2_{max(minors)}_" if minors else "linux_") + platform.machine()


class NativeFiles(BuildHookInterface[BuilderConfig]):
    """Hatch's hook for the files that Rust builds."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if sys.platform != "linux":
            raise RuntimeError("Quadrille's wheel is for Linux")
        if version == "editable":
            raise RuntimeError("Quadrille cannot be installed as editable: leave out -e")
        root = Path(self.root)
        self.scratch = tempfile.TemporaryDirectory()
        package = Path(self.scratch.name)
        lay_out(root, Path(os.environ.get("QUADRILLE_BINARIES") or build(root)), package)
        build_data["force_include"][str(package)] = "quadrille"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag(package)}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
