# The greedy run that leaves the fewest flights uncovered.
use rule instance as best_run with:
    output:
        cached("best_run"),
    log:
        log_of("best_run"),
    benchmark:
        benchmark_of("best_run")


# A solve with more options near those flights, for one depth.
use rule instance as enrich with:
    output:
        cached("enrich"),
    log:
        log_of("enrich"),
    benchmark:
        benchmark_of("enrich")


# A solve on all options, if no depth covered every flight.
use rule instance as complete with:
    output:
        cached("complete"),
    log:
        log_of("complete"),
    benchmark:
        benchmark_of("complete")
