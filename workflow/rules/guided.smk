# The options that the LP uses or nearly would.
use rule instance as shortlist with:
    output:
        cached("shortlist"),
    log:
        log_of("shortlist"),
    benchmark:
        benchmark_of("shortlist")


# An earlier plan, made to fit the instance.
use rule instance as repair with:
    output:
        cached("repair"),
    log:
        log_of("repair"),
    benchmark:
        benchmark_of("repair")


# Dives on the list, one on each core.
use rule instance as plan with:
    output:
        cached("plan"),
    log:
        log_of("plan"),
    benchmark:
        benchmark_of("plan")


# LNS and a tighter bound, side by side, until the gap is reached.
use rule instance as improve with:
    output:
        cached("improve"),
    log:
        log_of("improve"),
    benchmark:
        benchmark_of("improve")
