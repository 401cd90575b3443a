use rule instance as best_run with:
    """The greedy run that leaves the fewest flights uncovered."""
    input:
        unpack(reads(network="network", runs="greedy_run", ranking="bound")),
    pathvars:
        stage="best_run",


use rule instance as enrich with:
    """A solve with more options near those flights, for one depth."""
    input:
        unpack(reads(network="network", run="best_run", start="best_run | enrich")),
    pathvars:
        stage="enrich",


use rule instance as complete with:
    """A solve on all options, if no depth covered every flight."""
    input:
        unpack(reads(network="network", start="enrich")),
    pathvars:
        stage="complete",
