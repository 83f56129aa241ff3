"""The headings under which `--help` lists the options."""

from collections.abc import Iterable, Mapping

import click

# For each heading, its options: their long names without the dashes, separated by spaces.
Headings = Mapping[str, str]

MAIN = "Main options"
# These come after a command's own headings, with the options that those have not listed.
_SHARED: Headings = {
    "Regions": "zones zone-column zone-layer",
    "Choosing the plots and classes": "recode exclude where join repeats",
    "Columns of the sample (usually detected)": (
        "reference-column map-column stratum-column id-column x-column y-column cluster-column "
        "weight-column size-column share"
    ),
    "Reading the sample or the matrix": "sheet range reference-in reference-as labels crs",
    "Reading the areas": (
        "area-unit class-column area-column mean-column add-areas areas-sheet areas-range"
    ),
    "Reading the map": "boundary nodata band breaks align map-crs",
    "Reading text files": "decimal encoding",
    "Speed": "jobs scheduler",
    "General options": "lang strict json help",
}


def by_heading(
    parameters: Iterable[click.Parameter], own: Headings
) -> dict[str, list[click.Option]]:
    """Put each option under the first heading that names it, and leave out the empty headings."""
    unlisted = {
        max(option.opts, key=len).removeprefix("--"): option
        for option in parameters
        if isinstance(option, click.Option)
    }
    groups: dict[str, list[click.Option]] = {}
    for heading, names in (*own.items(), *_SHARED.items()):
        for name in names.split():
            if name in unlisted:
                groups.setdefault(heading, []).append(unlisted.pop(name))
    return groups
