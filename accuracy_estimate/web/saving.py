"""Copy the files of a step to a folder that the user chose."""

import glob
import os
import shutil
from collections.abc import Collection, Iterator
from pathlib import Path

from accuracy_estimate.errors import OutputError
from accuracy_estimate.files import output_files, staged, stale_beside
from accuracy_estimate.web.browse import typed_path
from accuracy_estimate.web.work import Work


def _inputs(work: Work) -> Iterator[Path]:
    """List the files that the form names now, or named when a step ran, including map tiles."""
    for outcome in list(work.outcomes.values()):
        yield from outcome.inputs
    names = [field.name for field in work.job.fields if field.kind in ("file", "files")]
    for values in (work.values, *work.ran_with.values()):
        lines = [line for name in names for line in values.get(name, "").splitlines()]
        for path in map(typed_path, filter(str.strip, lines)):
            yield path
            yield from map(Path, glob.glob(str(path)))
            if os.path.isdir(path):
                yield from path.glob("*.[tT][iI][fF]*")


def save_files(work: Work, step: str, folder: Path, may_replace: Collection[str]) -> list[str]:
    """Write all the files of a step, or none of them.

    If a file that is not in `may_replace` would be replaced or removed, write nothing, and return
    the names of all the files that would be replaced or removed. Otherwise return an empty list.
    """
    if not folder.is_absolute() or "\0" in str(folder):
        raise OutputError.of("web_folder_needed")
    copies: dict[Path, Path] = {}
    for number, file in enumerate(work.outcomes[step].files, 1):
        target = folder / file.name
        copies[target.with_stem(f"{file.stem}_{number}") if target in copies else target] = file
    suffixes = [target.suffix.lower() for target in copies]
    targets = output_files(list(copies), suffixes, list(_inputs(work)), to_be_made=folder)
    going = [file for target in targets for file in (target, *stale_beside(target))]
    existing = sorted({file.name for file in going if os.path.lexists(file)})
    if not set(existing) <= set(may_replace):
        return existing
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise OutputError.of("output_failed", source=folder, reason=error.strerror) from error
    with staged(*targets) as scratch:
        for target, file in copies.items():
            shutil.copyfile(file, scratch[target])
    return []
