# All fleets at once, on a list that is widened until it yields a plan.
use rule instance as global_solve with:
    output:
        cached("global_solve"),
    log:
        log_of("global_solve"),
    benchmark:
        benchmark_of("global_solve")


# All fleets at once, on all options.
use rule instance as whole_solve with:
    output:
        cached("whole_solve"),
    log:
        log_of("whole_solve"),
    benchmark:
        benchmark_of("whole_solve")


# One round of large neighbourhood search.
use rule instance as lns with:
    output:
        cached("lns"),
    log:
        log_of("lns"),
    benchmark:
        benchmark_of("lns")


# A solve from scratch on networks reduced to a plan's arcs.
use rule instance as solve_again with:
    output:
        cached("solve_again"),
    log:
        log_of("solve_again"),
    benchmark:
        benchmark_of("solve_again")
