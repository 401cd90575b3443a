"""The command that writes a plan back into its published schedule."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def export(
    plan: Annotated[Path, Argument(metavar="PLAN", help="A plan, or the folder of one.")],
    like: Annotated[
        Path, Option(metavar="SOURCE.ssim", help="The file that the week was imported from.")
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The SSIM file to write.")],
    week: Annotated[
        str | None, Option(metavar="YYYY-MM-DD", help="By default, that in the plan's summary.")
    ] = None,
    type_: Annotated[
        list[str] | None, Option("--type", metavar="FLEET=CODE", help="A fleet's SSIM type.")
    ] = None,
    whole: Annotated[bool, Option("--whole", help="Keep all other dates and carriers.")] = False,
) -> None:
    """Write a plan back into its SSIM file, with its types, cabins, times and onward flights."""
    from atrah.runner.validation import Origin, pairs, validated
    from atrah.schedules.export.export import export
    from atrah.schedules.legs.settings import ImportSettings

    day = validated(ImportSettings, {"week": week}, Origin()).week
    types = pairs("--type", type_ or [])
    account = export(plan, like, out, day, types, whole=whole)
    print("\n".join(account))
