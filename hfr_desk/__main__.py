"""Where the process starts: hfr-desk, or python -m hfr_desk."""

import gc
import os
import sys


def start() -> int:
    """Load the program as cheaply as can be, and run it."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Otherwise its threads spin while the rest loads.
    gc.disable()  # The modules hold no garbage, and looking for it costs a tenth of a second.
    from hfr_desk.cli.main import main

    gc.freeze()
    gc.enable()
    status = main()
    gc.freeze()  # Nor is there any need to look through the results on the way out.
    return status


if __name__ == "__main__":
    sys.exit(start())
