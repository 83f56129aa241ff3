"""The arguments of the command line, with the expansions that the shells of Windows do not make."""

import glob
import os
import sys

_ON_WINDOWS = os.name == "nt"


def typed_arguments() -> list[str]:
    """The arguments that the user typed after the name of the program."""
    return list(map(_expanded, sys.argv[1:])) if _ON_WINDOWS else sys.argv[1:]


def _expanded(argument: str) -> str:
    """Expand `~`, environment variables, and a pattern that matches exactly one file.

    A pattern that matches several files is kept, because it names one map in tiles. Click would
    expand it even if it was in quotes, and `count` would then read the tiles as dates.
    """
    argument = os.path.expandvars(os.path.expanduser(argument))
    matches = [] if os.path.exists(argument) else glob.glob(argument, recursive=True)
    return matches[0] if len(matches) == 1 else argument
