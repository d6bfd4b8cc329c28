"""`python -m closedform`."""

import os
import sys

# `python -m` puts the current folder first on the path, and a paper's folder may hold a `sympy.py`.
if sys.path[:1] == [os.getcwd()] and not sys.flags.safe_path:
    del sys.path[0]

from closedform.cli.main import main

sys.exit(main())
