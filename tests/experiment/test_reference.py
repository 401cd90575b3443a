from atrah.experiment.reference import reference
from tests.weeks import ROOT


def test_the_reference_of_keys_is_current():
    assert (ROOT / "config/README.md").read_text() == reference(), "run `make reference`"
