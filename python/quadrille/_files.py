"""Where the wheel's native files are."""

from pathlib import Path

COMMAND = Path(__file__).absolute().with_name("bin") / "quadrille"
#: The library, and a forwarder to it under each name that programs load.
LIBRARIES = Path(__file__).absolute().with_name("lib")
