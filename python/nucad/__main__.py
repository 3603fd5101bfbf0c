"""The `nucad` command."""

import os
import signal
import sys
import sysconfig

from ._native import run_program


def main() -> None:
    """Runs the program with the arguments of this process."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    is_module = sys.argv[0].endswith("__main__.py")
    program = os.path.join(sysconfig.get_path("scripts"), "nucad") if is_module else os.path.abspath(sys.argv[0])
    sys.exit(run_program([program, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
