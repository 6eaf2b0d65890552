"""Opens the ALT Workbench window."""

import sys

from altgui.app import main

if __name__ == "__main__":
    sys.exit(main())
