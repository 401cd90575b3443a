"""What-ifs on an instance with a programme of checks."""

import math

import pytest

from atrah.diagnosis.changes import BadChangeError, changed
from atrah.diagnosis.what_if import WhatIf
from atrah.io.tables.instance import read_instance
from atrah.runner.validation import assignments
from tests.diagnosis.samples import PROGRAMME


@pytest.fixture
def after(week):
    """Makes changes that are written as for `--set`."""
    instance = read_instance(week(**PROGRAMME))
    return lambda *texts: changed(instance, WhatIf(**assignments(texts)))


def by_kind(instance, column):
    """A column of the kinds, in the order BIG, BIG/A, BIG/B, SMALL, SMALL/A."""
    return [
        each for fleet in (0, 1) for each in getattr(instance.programme.of_fleet(fleet), column)
    ]


def by_base(instance, column):
    bases = instance.bases
    places = instance.fleets.name[bases.fleet] + "@" + instance.stations.name[bases.station]
    return dict(zip(places + "/" + bases.kind, getattr(bases, column), strict=True))


def slots(instance):
    hangars = instance.hangars
    places = instance.stations.name[hangars.station] + "/" + hangars.kind
    return dict(zip(places, hangars.checks_per_night, strict=True))


@pytest.mark.parametrize(
    ("texts", "column", "values"),
    [
        (["set.check_minutes=1"], "minutes", [1, 600, 900, 1, 600]),
        (["set.check_minutes.BIG=1"], "minutes", [1, 600, 900, 240, 600]),
        (
            ["set.check_minutes.BIG/A=2", "set.check_minutes.*/A=1"],
            "minutes",
            [240, 2, 900, 240, 1],
        ),
        (["add.check_interval_days.BIG/B=700"], "interval_days", [2, 10, 730, 2, 10]),
        (["add.max_cycles.*/A=1"], "max_cycles", [math.inf, 21, *[math.inf] * 3]),
        (["set.max_cycles.BIG/A=null"], "max_cycles", [math.inf] * 5),
        (["set.max_block_hours.SMALL/A=7.5"], "max_block_hours", [*[math.inf] * 4, 7.5]),
    ],
)
def test_a_name_picks_its_kind_alone(after, texts, column, values):
    assert by_kind(after(*texts), column) == values


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("add.aircraft=1", {"HUB/": 5, "HUB/A": 1}),
        ("add.checks_per_night.HUB/A=1", {"HUB/": 5, "HUB/A": 2}),
        ("set.checks_per_night=2", {"HUB/": 2, "OUT/": 2, "HUB/A": 1}),
        ("set.checks_per_night={HUB/A: null, OUT/B: 3}", {"HUB/": 5, "OUT/B": 3}),
    ],
)
def test_slots_of_a_kind_and_of_all_kinds_are_kept_apart(after, text, expected):
    assert slots(after(text)) == expected


def test_a_cost_is_for_one_kind(after):
    revised = after("set.check_cost={HUB: 2, '*/B': 200}", "add.check_cost.HUB/A=10")
    assert list(by_base(revised, "check_cost").values()) == [2, 2, 20, 20, 200]


def test_a_base_opens_for_one_kind_of_the_fleets_that_have_it(after):
    before = set(by_base(after(), "opens"))
    revised = after("opened_bases=[HUB/B, SMALL@OUT/A, BIG@OUT, HUB/A]")
    assert set(by_base(revised, "opens")) - before == {"BIG@HUB/B", "SMALL@OUT/A", "BIG@OUT/"}
    assert len(revised.bases) == len(before) + 3


def test_a_base_closes_for_every_kind_unless_one_is_named(after):
    moved = after("closed_bases=HUB", "opened_bases=OUT/A")
    assert set(by_base(moved, "opens")) == {"BIG@OUT/B", "BIG@OUT/A", "SMALL@OUT/A"}
    without_own = after("closed_bases=HUB/")
    assert set(by_base(without_own, "opens")) == {"BIG@HUB/A", "SMALL@HUB/A", "BIG@OUT/B"}


def test_hours_for_a_kind_override_those_for_its_station(after):
    revised = after("opening_hours={HUB/A: '02:00-20:00', HUB: '01:00-20:00'}")
    assert list(by_base(revised, "opens").values()) == [60, 60, 120, 120, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("set.check_interval_days=10", "BIG would have 10 days for its own check and 10 for its A"),
        ("set.check_interval_days.SMALL/A=1", "2 days for its own check and 1 for its A check"),
        ("add.check_interval_days.BIG/A=25", "35 days for its A check and 30 for its B check"),
        ("set.check_interval_days=null", "several kinds of check, so its own check needs one"),
        ("set.check_interval_days.BIG/B=null", "so its B check needs one"),
        ("set.check_interval_days.BIG/B=801", "BIG/B would have 801, and must have 1 to 800"),
        ("set.check_interval_days.BIG=15", "BIG would have 15, and must have 1 to 14"),
        ("set.check_minutes.SMALL/B=1", "'SMALL/B' is none of BIG/B, BIG/A, SMALL/A, BIG"),
        ("set.checks_per_night.OUT/A=1", "'OUT/A' is none of HUB/A, OUT/B"),
        ("set.aircraft.BIG/A=1", "'BIG/A' is none of BIG, SMALL"),
        ("closed_bases=OUT", "BIG would have no base for its B check"),
        ("closed_bases=OUT/A", "'OUT/A' is not a base"),
        ("opened_bases=SMALL@HUB/B", "a further kind of check of that fleet"),
    ],
)
def test_a_change_that_the_tables_could_not_hold_is_refused(after, text, cause):
    with pytest.raises(BadChangeError, match=cause):
        after(text)
