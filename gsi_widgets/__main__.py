"""Run the command line as ``python -m gsi_widgets``."""

import sys

from ._app.cli import main

if __name__ == "__main__":
    sys.exit(main())
