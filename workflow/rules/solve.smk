use rule instance as global_solve with:
    """All fleets at once, on a list that is widened until it yields a plan."""
    input:
        unpack(reads(network="network", options="merge", ranking="bound", runs="greedy_run")),
    pathvars:
        stage="global_solve",


use rule instance as whole_solve with:
    """All fleets at once, on all options."""
    input:
        unpack(reads(network="network")),
    pathvars:
        stage="whole_solve",


use rule instance as lns with:
    """One round of large neighbourhood search."""
    input:
        unpack(
            reads(
                network="network", statistics="statistics", start="global_solve | complete | lns"
            )
        ),
    pathvars:
        stage="lns",


use rule instance as solve_again with:
    """A solve from scratch on networks reduced to a plan's arcs."""
    input:
        unpack(
            reads(network="network", start="whole_solve | improve | global_solve | complete | lns")
        ),
    pathvars:
        stage="solve_again",
