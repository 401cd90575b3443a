use rule instance as statistics with:
    """Interaction matrix, nested fleets, priority flights and maintenance probabilities."""
    input:
        unpack(reads(instance="instance | what_if")),
    pathvars:
        stage="statistics",


use rule instance as order with:
    """One order of the fleets."""
    input:
        unpack(reads(statistics="statistics")),
    pathvars:
        stage="order",
