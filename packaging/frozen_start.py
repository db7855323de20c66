"""Where the frozen application starts."""

import sys

from hfr_desk.cli.main import main

sys.exit(main())
