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
    """A first plan in haste, beside the bound."""
    input:
        unpack(reads(network="network", start="repair")),
    pathvars:
        stage="plan",


use rule instance as improve with:
    """Dives, LNS and a tighter bound, side by side, until the gap is reached."""
    input:
        unpack(reads(network="network", ranking="bound", options="shortlist", start="plan")),
    pathvars:
        stage="improve",
