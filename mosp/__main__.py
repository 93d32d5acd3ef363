"""`python -m mosp`."""

import sys

from mosp.cli import main

if __name__ == "__main__":
    sys.exit(main())
