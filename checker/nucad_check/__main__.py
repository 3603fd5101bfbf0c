"""The program `nucad-check`."""

import codecs
import os
import signal
import sys

from .limits import MAX_BYTES, Invalid, require
from .steps import check

USAGE = """usage: nucad-check SCRIPT PROOF

Prints `valid` and the claim, and exits with 0, if PROOF proves its claim of the last check-sat or get-qe of SCRIPT.
Otherwise prints `invalid: REASON`, and exits with 1."""


def read(path: str) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Invalid(f"{path}: {error.strerror}") from None
    require(len(data) <= MAX_BYTES, f"{path} has over {MAX_BYTES} bytes")
    try:
        return data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = sys.argv[1:]
    if arguments in (["-h"], ["--help"]):
        return write(USAGE, 0)
    if len(arguments) != 2:
        print(USAGE, file=sys.stderr)
        return 2
    try:
        reply, status = "valid\n" + check(read(arguments[0]), read(arguments[1])), 0
    except Invalid as refusal:
        reply, status = "invalid: " + " ".join(str(refusal).split()), 1
    except MemoryError:
        reply, status = "invalid: there is not enough memory", 1
    return write(reply, status)


def write(reply: str, status: int) -> int:
    try:
        with os.fdopen(1, "wb", closefd=False) as output:
            output.write(reply.encode(errors="replace") + b"\n")
    except BrokenPipeError:
        pass
    except OSError as error:
        print(f"nucad-check: cannot write the reply: {error.strerror}", file=sys.stderr)
        return 2
    return status


if __name__ == "__main__":
    sys.exit(main())
