"""Tells the native part of signals, while the main thread is in a call and cannot run their handlers."""

from __future__ import annotations

import contextlib
import os
import signal
import socket
import threading
import time


class Listener:
    """The end to which `signal.set_wakeup_fd` writes the number of each signal, and the end that reads them."""

    def __init__(self, patience: float) -> None:
        self._ends, self._heard = socket.socketpair(), b""
        self._patient_until = time.monotonic() + patience
        for end in self._ends:
            end.setblocking(False)

    def fileno(self) -> int:
        return self._ends[0].fileno()

    def _read(self) -> None:
        with contextlib.suppress(BlockingIOError):
            self._heard += self._ends[1].recv(4096)

    def is_due(self) -> bool:
        """Whether to stop the call for a handler."""
        self._read()
        return signal.SIGINT in self._heard or (bool(self._heard) and time.monotonic() >= self._patient_until)

    def close(self, previous: int) -> None:
        """Passes the signals on to whoever listened before, such as asyncio."""
        if previous >= 0:
            self._read()
            with contextlib.suppress(OSError):
                if self._heard:
                    os.write(previous, self._heard)
        for end in self._ends:
            end.close()


def listener(spent: float) -> Listener | None:
    """`None` on a thread that gets no signals.

    If a handler raises nothing, the call starts again. So that a timer cannot starve it, other signals than Ctrl-C
    wait until the attempt has lasted as long as the earlier ones have `spent`.
    """
    return Listener(spent) if threading.current_thread() is threading.main_thread() else None
