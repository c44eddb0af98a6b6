"""Turning the first Ctrl-C into a request to finish early."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from roadmaint.progress import Progress


class Interrupt:
    """Until it is armed there is nothing worth keeping, and Ctrl-C acts as usual."""

    def __init__(self, progress: Progress) -> None:
        self.stop = threading.Event()
        self.armed = False
        self._progress = progress

    def arm(self) -> None:
        """Does nothing off the main thread, or where the caller has a handler of their own."""
        in_charge = threading.current_thread() is threading.main_thread()
        if in_charge and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._handle)
            self.armed = True

    def _handle(self, *_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        self.stop.set()
        # From a thread, as the signal may have cut into a write to the same stream.
        message = "Stopping with the best schedule so far. Ctrl-C again gives it up."
        threading.Thread(target=self._progress.note, args=(message,)).start()


@contextmanager
def stop_on_interrupt(progress: Progress) -> Iterator[Interrupt]:
    interrupt = Interrupt(progress)
    try:
        yield interrupt
    finally:
        if interrupt.armed:
            signal.signal(signal.SIGINT, signal.default_int_handler)
