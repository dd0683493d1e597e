import sys

from eulynx_runner.cli import main

sys.exit(main())
