"""The commands for experiments."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from atrah.cli.shared import NO_PLAN

_DATED_PLAN_COLUMNS = ("flight", "tail", "check_before", "check_kind")


def run(
    arguments: Annotated[
        list[str] | None, Argument(metavar="[CONFIG.yaml] [SNAKEMAKE ARGUMENTS]")
    ] = None,
    slurm: Annotated[bool, Option("--slurm", help="Submit the jobs to Slurm.")] = False,
    resume: Annotated[bool, Option("--resume", help="No longer needed after a kill.")] = False,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Any key: lns.rounds=3.")
    ] = None,
    strict: Annotated[bool, Option("--strict", help="Exit with 3 if a run has no plan.")] = False,
    log: Annotated[
        bool, Option("--snakemake-log", help="Show Snakemake's log, not a progress bar.")
    ] = False,
) -> None:
    """Run the Snakemake workflow, from any folder."""
    from atrah.experiment.launch.launch import launch

    ending = launch(arguments or [], assignments or [], slurm=slurm, log=log)
    if strict and ending.runs_with_no_plan:
        raise typer.Exit(NO_PLAN)
    raise typer.Exit(ending.status)


def init(folder: Annotated[Path, Argument(metavar="DIR", help="A new or empty folder.")]) -> None:
    """Lay out an experiment to edit, with the examples."""
    from atrah.bundle import lay_out_experiment

    lay_out_experiment(folder)
    print(f"Edit {folder / 'config/config.yaml'}, then start `atrah run` in {folder}.")


def generate(
    out: Annotated[Path, Option(metavar="DIR", help="A new folder for the tables.")],
    flights: Annotated[int, Option(min=2, max=200_000)] = 200,
    fleets: Annotated[int, Option(min=1, max=100)] = 3,
    interval: Annotated[int, Option(min=1, max=14, help="Days between checks.")] = 4,
    limits: Annotated[
        bool, Option("--limits", help="With block hours, cycles, opening hours and hangars.")
    ] = False,
    choices: Annotated[
        bool, Option("--choices", help="With windows, optional flights and further costs.")
    ] = False,
    kinds: Annotated[
        int, Option(min=1, max=4, help="Kinds of check for each fleet, with its own.")
    ] = 1,
    passengers: Annotated[
        bool, Option("--passengers", help="With itineraries, recapture, crews and spacing.")
    ] = False,
    days: Annotated[
        int | None, Option(min=1, max=90, help="Make a dated period of this length.")
    ] = None,
    seed: Annotated[int, Option(min=0)] = 0,
) -> None:
    """Make up a week or a dated period.

    A planted_plan.csv shows that it can be flown. A period has one with --choices or --kinds.
    """
    from atrah.generate.airline import Recipe
    from atrah.generate.period import repeat_week
    from atrah.generate.planted_period import planted_period
    from atrah.generate.week import generate_week
    from atrah.io.formats.write import write_new_folder
    from atrah.io.tables.instance_tables import instance_tables

    recipe = Recipe(
        flights,
        fleets,
        interval,
        limits=limits,
        choices=choices,
        kinds=kinds,
        passengers=passengers,
    )
    instance, plan = generate_week(recipe, seed)
    planted = {"planted_plan": plan.weekly_columns()}
    if days and (choices or kinds > 1):
        instance, plan = planted_period(instance, plan, days)
        planted = {"planted_plan": {name: getattr(plan, name) for name in _DATED_PLAN_COLUMNS}}
    elif days:
        instance = repeat_week(instance, plan, days)
        planted = {}
    write_new_folder(out, instance_tables(instance) | planted)
    size = f"{len(instance.flights):,} flights, {len(instance.options):,} options"
    print(f"{out}: {size}, {instance.fleets.aircraft.sum():,} aircraft")
