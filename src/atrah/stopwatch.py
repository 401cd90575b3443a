"""Clocks that leave out the work that only some processes have, such as compiling kernels.

Times and time limits thus mean the same in a first run as in any other.
"""

import threading
import time


class Stopwatch:
    """Gives seconds from an arbitrary start when it is called. Any thread may stop it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._open_stops = 0
        self._stopped_at = 0.0
        self._seconds_left_out = 0.0

    def __call__(self) -> float:
        with self._lock:
            moment = self._stopped_at if self._open_stops else time.monotonic()
            return moment - self._seconds_left_out

    def stop(self) -> None:
        """Make the clock stand still, until every `stop` has had its `resume`."""
        with self._lock:
            if not self._open_stops:
                self._stopped_at = time.monotonic()
            self._open_stops += 1

    def resume(self) -> None:
        """End one `stop`."""
        with self._lock:
            self._open_stops -= 1
            if not self._open_stops:
                self._seconds_left_out += time.monotonic() - self._stopped_at


now = Stopwatch()
"""The clock for time limits. It stands still while kernels are compiled."""
working_time = Stopwatch()
"""The clock for the times of stages. It stands still while kernels are compiled or loaded."""
