"""Where the frozen application starts."""

import sys

from hfr_desk.__main__ import start

sys.exit(start())
