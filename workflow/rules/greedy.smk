use rule instance as greedy_run with:
    """The fleets, one by one in that order, take what is left."""
    input:
        unpack(reads(network="network", order="order")),
    pathvars:
        stage="greedy_run",


use rule instance as merge with:
    """The runs' lists, merged into L_aff."""
    input:
        unpack(reads(network="network", runs="greedy_run")),
    pathvars:
        stage="merge",
