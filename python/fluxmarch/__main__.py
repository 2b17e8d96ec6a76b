"""The `fluxmarch` command: this process becomes the program that the package holds."""

import os
import sys
from pathlib import Path
from typing import NoReturn

from . import _core


def main() -> NoReturn:
    os.execv(Path(_core.__file__).with_name("fluxmarch"), ["fluxmarch", *sys.argv[1:]])


if __name__ == "__main__":
    main()
