import threading
import time

import pytest

from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.parallel import JobPool


def results(jobs, budget, wanted):
    """The first results of some jobs, each of which starts as soon as there is room."""
    waiting, found = list(jobs), []
    with JobPool(budget) as pool:
        while len(found) < wanted:
            while waiting and pool.has_room:
                pool.start(waiting.pop(0))
            found.append(pool.next_result())
    return found


def test_jobs_fill_the_cores_given_and_are_used_in_order():
    pair, lock, running, most = threading.Barrier(2), threading.Lock(), set(), [0]

    def job(number):
        def work(budget):
            with lock:
                running.add(number)
                most[0] = max(most[0], len(running))
            if number < 2:
                pair.wait(timeout=60)
            time.sleep(0.02 * (number % 3 == 0))
            running.remove(number)
            return number

        return work

    used = results(map(job, range(20)), Budget(cores=2), wanted=9)
    assert (used, most) == (list(range(9)), [2])


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("dawdler", ["long", "short"])
def test_work_decides_the_order_and_real_time_does_not(dawdler, threads):
    def job(name, seconds):
        def work(budget):
            time.sleep(0.05 * (name == dawdler))
            budget.count(1e9 * seconds)
            return name

        return work

    jobs = iter([job("long", 5), job("short", 2), job("third", 2), job("fourth", 2)])
    used = results(jobs, Budget(cores=2, most_threads=threads), wanted=4)
    assert used == ["short", "third", "long", "fourth"]


def test_a_limit_on_work_ends_its_own_budget_alone():
    limited = (whole := Budget()).work_at_most(1)
    limited.count(0.6e9)
    with pytest.raises(OutOfTimeError):
        limited.count(0.6e9)
    assert (whole.spent, whole.clock.seconds) == (False, pytest.approx(1.2))


@pytest.mark.parametrize("threads", [1, 2])
def test_reports_come_out_between_other_results_by_the_work_clock(threads):
    def reporter(budget, report):
        for name in ("first report", "second report"):
            budget.count(2e9)
            report(name)
        budget.count(2e9)
        return "last of the reporter"

    def dawdler(budget):
        time.sleep(0.05)
        budget.count(3e9)
        return "dawdler"

    budget = Budget(cores=2, most_threads=threads)
    with JobPool(budget) as pool:
        pool.start_reporting(reporter)
        pool.start(dawdler)
        results = [(pool.next_result(), round(budget.clock.seconds)) for _ in range(4)]
        assert pool.is_empty
    assert results == [
        ("first report", 2),
        ("dawdler", 3),
        ("second report", 4),
        ("last of the reporter", 6),
    ]


def test_a_report_comes_out_while_its_job_still_runs():
    was_heard = threading.Event()

    def reporter(budget, report):
        report("early")
        return was_heard.wait(timeout=60)

    with JobPool(Budget(cores=2)) as pool:
        pool.start_reporting(reporter)
        assert pool.next_result() == "early"
        was_heard.set()
        assert pool.next_result() is True
