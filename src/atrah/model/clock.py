"""The schedule clock. A week's times are minutes since the midnight that starts Monday."""

HOUR = 60
DAY = 24 * HOUR
DAYS = 7
WEEK = DAYS * DAY
NOON = DAY // 2
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

LONGEST_INTERVAL_DAYS = 14
"""The most days between checks that a fleet may be given."""
LONGEST_PROGRAMME_INTERVAL_DAYS = 800
"""The most days between two checks of a further kind."""
SHIFT_STEP = 5
"""A departure moves by a multiple of these minutes."""
WIDEST_WINDOW = 180
"""The most minutes by which a departure may move either way."""
ROUNDING = 1e-6
"""Minutes added to a limit that was given in hours, since 60 times 4.1 is a little under 246."""


def time_of_day(minute: int) -> str:
    """Write a minute of any day as HH:MM."""
    return f"{minute % DAY // HOUR:02d}:{minute % HOUR:02d}"


def day_of_week(minute: int) -> int:
    """The day in which a minute lies: 1 for Monday, 7 for Sunday."""
    return minute % WEEK // DAY + 1
