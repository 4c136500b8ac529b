import sys

from queuemodels.cli import main

sys.exit(main())
