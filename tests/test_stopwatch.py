from atrah.stopwatch import Stopwatch


def test_a_clock_stands_still_until_every_stop_is_over():
    clock = Stopwatch()
    clock.stop()
    before = clock()
    clock.stop()
    clock.resume()
    assert clock() == before
    clock.resume()
    assert before <= clock() < Stopwatch()()
