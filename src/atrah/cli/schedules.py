"""The commands that read published schedules and on-time records.

Most flags are declared here only for Typer: `_import_settings` takes them from its context.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from atrah.model.errors import InputError

if TYPE_CHECKING:
    from atrah.schedules.legs.settings import ImportSettings

Carriers = Annotated[
    list[str] | None, Option("--carrier", metavar="CODE", help="An airline to take.")
]
TimesIn = Annotated[
    str | None, Option(metavar="ZONE", help="Of a table's times: local (default), UTC...")
]
Column = Annotated[list[str] | None, Option(metavar="NAME=HEADER", help="Which column is which.")]
IgnoredColumns = Annotated[
    list[str] | None, Option("--ignore-column", metavar="HEADER", help="A column not to use.")
]
Zone = Annotated[list[str] | None, Option(metavar="STATION=ZONE", help="A station's time zone.")]
DateOrder = Annotated[str | None, Option(metavar="dmy|mdy", help="For dates such as 01/02/2026.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="A code page, such as cp1251.")]
SkipBadRows = Annotated[bool, Option("--skip-bad-rows", help="Leave out and count faulty rows.")]


def import_(
    context: typer.Context,
    source: Annotated[
        Path, Argument(metavar="SOURCE", help="An SSIM file, a table of flights, or an instance.")
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="Where the tables go. Those that you have edited stay.")
    ],
    week: Annotated[
        str | None, Option(metavar="YYYY-MM-DD", help="A day of the week to take.")
    ] = None,
    from_date: Annotated[
        str | None, Option("--from", metavar="YYYY-MM-DD", help="The first day of a period.")
    ] = None,
    to_date: Annotated[
        str | None, Option("--to", metavar="YYYY-MM-DD", help="Its last day.")
    ] = None,
    carriers: Carriers = None,
    daily: Annotated[
        bool, Option("--daily", help="Repeat a schedule of one day on every day.")
    ] = False,
    times_in: TimesIn = None,
    clock: Annotated[
        str | None, Option(metavar="ZONE", help="The schedule clock, such as Europe/Paris.")
    ] = None,
    column: Column = None,
    ignored_columns: IgnoredColumns = None,
    zone: Zone = None,
    fleets: Annotated[Path | None, Option(metavar="FILE", help="Your fleets table.")] = None,
    bases: Annotated[Path | None, Option(metavar="FILE", help="Your bases table.")] = None,
    itineraries: Annotated[
        Path | None, Option(metavar="FILE", help="Fares and demand, by flight number and day.")
    ] = None,
    recapture: Annotated[
        Path | None, Option(metavar="FILE", help="Recapture rates between those itineraries.")
    ] = None,
    connections: Annotated[
        bool, Option(help="Force the legs of an SSIM flight to connect.")
    ] = True,
    keep_partners: Annotated[
        bool, Option("--keep-partners", help="Keep legs that others operate.")
    ] = False,
    keep_surface: Annotated[
        bool, Option("--keep-surface", help="Keep legs by road, rail or sea.")
    ] = False,
    drop_unbalanced: Annotated[
        bool, Option("--drop-unbalanced", help="Leave out flights with no return.")
    ] = False,
    ferries: Annotated[
        bool, Option("--ferries", help="Offer empty flights for stranded aircraft.")
    ] = False,
    through_value: Annotated[
        float | None,
        Option(
            metavar="AMOUNT",
            help="Let the legs of a flight earn this, and not be forced to connect.",
        ),
    ] = None,
    date_order: DateOrder = None,
    decimal: Annotated[
        str | None, Option(metavar=".|,", help="The decimal mark, if it is unclear.")
    ] = None,
    encoding: Encoding = None,
    skip_bad_rows: SkipBadRows = False,
) -> None:
    """Turn a schedule into an instance's tables. It says what it took for what."""
    from atrah.io.tables.instance import read_instance
    from atrah.schedules.folder import import_into

    account = import_into(source, out, _import_settings(context))
    print("\n".join(account))
    try:
        instance = read_instance(out)
    except InputError as error:
        print(f"{out} is written, and still has faults to mend:\n{error}")
    else:
        print(f"{out}: {len(instance.flights):,} flights, ready for `atrah solve`")


def delays(
    context: typer.Context,
    history: Annotated[
        Path,
        Argument(metavar="HISTORY", help="A table of flown flights, with tails and arr_delay."),
    ],
    instance: Annotated[Path, Option(metavar="DIR", help="The folder of tables that gets them.")],
    hold_back: Annotated[
        int | None, Option(metavar="DAYS", help="The last days, to score on (default: a fifth).")
    ] = None,
    carriers: Carriers = None,
    times_in: TimesIn = None,
    column: Column = None,
    ignored_columns: IgnoredColumns = None,
    zone: Zone = None,
    date_order: DateOrder = None,
    encoding: Encoding = None,
    skip_bad_rows: SkipBadRows = False,
) -> None:
    """Make an instance's table of delays from an on-time record."""
    from atrah.schedules.history.delays import write_delays

    account = write_delays(history, instance, _import_settings(context), hold_back)
    print("\n".join(account))


def _import_settings(context: typer.Context) -> "ImportSettings":
    """Validate the command's flags that are settings of an import."""
    from atrah.runner.validation import Origin, pairs, validated
    from atrah.schedules.legs.settings import ImportSettings

    given = {
        key: value
        for key, value in context.params.items()
        if key in ImportSettings.model_fields and value is not None
    }
    given |= {
        "columns": pairs("--column", context.params["column"] or []),
        "zones": pairs("--zone", context.params["zone"] or []),
    }
    return validated(ImportSettings, given, Origin())
