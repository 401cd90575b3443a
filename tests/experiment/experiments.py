"""Lay out small experiments, without running them."""

from atrah.experiment.experiment import Experiment
from atrah.io.formats.yaml import read_settings
from tests.weeks import SMALL


def experiment(folder, text, instances=(SMALL[3],)):
    """The experiment of a file that names the instances in row 1, and goes on with this text."""
    file = folder / "it.yaml"
    file.write_text(f"instances: {list(map(str, instances))}\n{text}")
    return Experiment(read_settings(file), [file], read_instances=True)
