import sys

from closedform.cli.main import main

sys.exit(main())
