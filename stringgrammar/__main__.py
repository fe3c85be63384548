"""`python -m stringgrammar`."""

import sys

from stringgrammar.cli import main

if __name__ == "__main__":
    sys.exit(main())
