"""Read and validate the instance."""

from pathlib import Path

from pydantic import Field

from atrah.engine.settings import Section
from atrah.io.instance import read_instance, table_digests
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.stages.step import Context


class Source(Section):
    """An instance's files. Their content identifies them, and their place does not."""

    path: Path = Field(exclude=True)
    digests: dict[str, str]

    @classmethod
    def at(cls, path: Path) -> "Source":
        return cls(path=path, digests=table_digests(path))


def instance(context: Context, settings: Source) -> Instance:
    week = read_instance(settings.path)
    if table_digests(settings.path) != settings.digests:
        raise InputError(Fault(str(settings.path), "the tables changed after the run began; start it again"))
    context.figures.update(flights=len(week.flights), fleets=len(week.fleets), options=len(week.options))
    return week
