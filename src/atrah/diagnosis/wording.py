"""How findings list names."""

MOST_NAMES = 8


def first_few(names: list[str]) -> str:
    """List some names, and count the rest."""
    listed = ", ".join(names[:MOST_NAMES])
    if len(names) > MOST_NAMES:
        return f"{listed} and {len(names) - MOST_NAMES:,} more"
    return listed
