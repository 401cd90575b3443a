# The fleets, one by one in that order, take what is left.
use rule instance as greedy_run with:
    output:
        cached("greedy_run"),
    log:
        log_of("greedy_run"),
    benchmark:
        benchmark_of("greedy_run")


# The runs' lists, merged into L_aff.
use rule instance as merge with:
    output:
        cached("merge"),
    log:
        log_of("merge"),
    benchmark:
        benchmark_of("merge")
