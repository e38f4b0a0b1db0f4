"""The `owlingo` command."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    """Runs the command line on the arguments of the process, and ends the process."""
    # Python's own handler would only note the signal, for a time that never comes.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Without -P, a folder `owlingo` in the current one would be taken for the package.
    launcher = [sys.executable, "-P", "-m", "owlingo"]
    os._exit(_native.run_command_line(launcher, sys.argv[1:]))


if __name__ == "__main__":
    main()
