use rule instance as shortlist with:
    """The options that the LP uses or nearly would."""
    input:
        unpack(reads(network="network", ranking="bound")),
    pathvars:
        stage="shortlist",


use rule instance as repair with:
    """An earlier plan, made to fit the instance."""
    input:
        unpack(reads(instance="instance | what_if", network="network")),
    pathvars:
        stage="repair",


use rule instance as plan with:
    """Dives on the list, one on each core."""
    input:
        unpack(reads(network="network", ranking="bound", options="shortlist", start="repair")),
    pathvars:
        stage="plan",


use rule instance as improve with:
    """LNS and a tighter bound, side by side, until the gap is reached."""
    input:
        unpack(reads(network="network", ranking="bound", options="shortlist", start="plan")),
    pathvars:
        stage="improve",
