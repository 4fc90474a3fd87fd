"""The `quadrille` command, which is a native program inside the package."""

import os
import signal
import sys
from typing import NoReturn

from ._files import COMMAND


def main() -> NoReturn:
    # Python ignores these, and a program that `quadrille run` starts would inherit that.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    os.execv(COMMAND, ["quadrille", *sys.argv[1:]])


if __name__ == "__main__":
    main()
