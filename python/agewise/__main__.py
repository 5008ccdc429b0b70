import sys

from agewise.cli import main

sys.exit(main())
