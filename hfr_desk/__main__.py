"""Where the process starts: hfr-desk, or python -m hfr_desk."""

import gc
import sys


def start() -> int:
    """The modules hold no garbage, and looking for it among them costs a tenth of a second."""
    gc.disable()
    from hfr_desk.cli.main import main

    gc.freeze()
    gc.enable()
    return main()


if __name__ == "__main__":
    sys.exit(start())
