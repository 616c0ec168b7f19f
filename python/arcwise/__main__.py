"""The `arcwise` command."""

import signal
import sys

from arcwise import _arcwise


def main() -> None:
    # Python's handler would only take note of Ctrl-C, until the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_arcwise.main([sys.executable, sys.argv[0]], sys.argv[1:]))


if __name__ == "__main__":
    main()
