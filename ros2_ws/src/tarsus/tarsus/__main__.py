import sys

from tarsus.cli import main

sys.exit(main())
