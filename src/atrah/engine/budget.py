"""The time, the work and the cores that a solve may use."""

import math
from dataclasses import dataclass, field, replace
from typing import Protocol

from atrah.stopwatch import now


class OutOfTimeError(Exception):
    """The budget ran out in the middle of a solve."""


@dataclass(eq=False)
class WorkClock:
    """An estimate of the seconds that the work so far would take.

    It counts iterations and moves. So unlike real time, it is the same in every run.
    """

    seconds: float = 0.0


class Stop(Protocol):
    """An event, or any other condition that ends a solve early."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Budget:
    """The limits of a solve. A budget that is made from another shares its work clock."""

    deadline: float = math.inf
    """In real time, on the clock of `now`."""
    cores: int = 1
    """How many jobs count as running side by side. The result may depend on it."""
    most_threads: int | None = None
    """How many jobs really may run at once. The result does not depend on it."""
    stops: tuple[Stop, ...] = ()
    """Any of these ends the solve early."""
    clock: WorkClock = field(default_factory=WorkClock)
    work_deadline: float = math.inf
    """On the work clock."""

    @property
    def seconds(self) -> float:
        """The real time that is left. It is 0 once any limit is reached."""
        if self.clock.seconds > self.work_deadline or any(stop.is_set() for stop in self.stops):
            return 0.0
        return max(self.deadline - now(), 0.0)

    @property
    def spent(self) -> bool:
        return self.seconds == 0

    def check(self) -> None:
        """Raise `OutOfTimeError` if the budget is spent."""
        if self.spent:
            raise OutOfTimeError

    def count(self, nanoseconds: float) -> None:
        """Add a piece of work to the work clock, and check."""
        self.clock.seconds += 1e-9 * nanoseconds
        self.check()

    def work_at_most(self, seconds: float) -> "Budget":
        """Make a budget that also ends after so many more seconds on the work clock."""
        return replace(self, work_deadline=min(self.work_deadline, self.clock.seconds + seconds))

    def at_most(self, seconds: float) -> "Budget":
        """Make a budget that also ends after so many more seconds of real time."""
        return replace(self, deadline=min(self.deadline, now() + seconds))
