"""`python -m persuasion` is `persuade`."""

import sys

from persuasion.cli import main

if __name__ == "__main__":
    sys.exit(main())
