# Interaction matrix, nested fleets, priority flights and maintenance probabilities.
use rule instance as statistics with:
    output:
        cached("statistics"),
    log:
        log_of("statistics"),
    benchmark:
        benchmark_of("statistics")


# One order of the fleets.
use rule instance as order with:
    output:
        cached("order"),
    log:
        log_of("order"),
    benchmark:
        benchmark_of("order")
