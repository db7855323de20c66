"""python -m hfr_desk"""

import sys

from hfr_desk.cli.main import main

sys.exit(main())
