"""The `nucad` command."""

import os
import signal
import sys

from ._native import run_program


def main() -> None:
    """Runs the program with the arguments of this process."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    is_module = sys.argv[0].endswith("__main__.py")
    program = "nucad" if is_module else os.path.abspath(sys.argv[0])
    launcher = [sys.executable, "-m", "nucad"] if is_module else [program]
    sys.exit(run_program([program, *sys.argv[1:]], launcher))


if __name__ == "__main__":
    main()
