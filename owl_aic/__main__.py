"""`python -m owl_aic` is `owl-aic`."""

import sys

from owl_aic.cli import main

if __name__ == "__main__":
    sys.exit(main())
