"""Save a work as one file, and open it again later.

It is a ZIP archive. `work.json` has the format's version, the job and the form. `files/N/` holds
each scratch folder that the form names, and the form has `<files/N>` in place of that folder.
Files on the user's own disk are not copied: the archive holds only their paths.
"""

import json
import lzma
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from accuracy_estimate.errors import InputError
from accuracy_estimate.readers.limits import FILE_MB, check_unpacked
from accuracy_estimate.web.uploads import plain_name
from accuracy_estimate.web.work import Job, Work

SUFFIX = ".accuracy"
_FORMAT, _VERSION = "accuracy-estimate work", 1
_FORM = "work.json"
_FORM_MB, _MOST_FILES = 16, 10_000
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, KeyError, ValueError, RuntimeError,
    OSError,
)  # fmt: skip


def pack(work: Work, stream: IO[bytes]) -> None:
    """Write the form, and the temporary files that it names, to a ZIP archive."""
    values = dict(work.values)
    text = "\n".join(values.values())
    folders = [folder for folder in work.folder.glob("*/*") if str(folder) in text]
    files = {}
    for number, folder in enumerate(folders):
        values = {name: v.replace(str(folder), f"<files/{number}>") for name, v in values.items()}
        for file in filter(Path.is_file, folder.rglob("*")):
            files[f"files/{number}/{file.relative_to(folder).as_posix()}"] = file
    if sum(file.stat().st_size for file in files.values()) > (FILE_MB - _FORM_MB) * 2**20:
        raise InputError.of("web_saved_too_large")  # it could not be opened again
    form = {"format": _FORMAT, "version": _VERSION, "job": work.job.name, "values": values}
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(_FORM, json.dumps(form, indent=1))
        for name, file in files.items():
            archive.write(file, name)


def unpack(stream: IO[bytes], name: str, jobs: Mapping[str, Job], scratch: Path) -> Work:
    """Read a saved work. If the file is refused, nothing that was extracted from it is kept."""
    work = None
    try:
        with zipfile.ZipFile(stream) as archive:
            form = _read_form(archive, name)
            work = Work(jobs[form["job"]], scratch)
            folders = _extract(archive, work)
        for field, value in form["values"].items():
            work.values[field] = re.sub(
                r"<files/(\d+)>([/\\]?)",
                lambda match: str(folders[match[1]]) + (os.sep if match[2] else ""),
                value,
            )
    except InputError:
        raise
    except _DAMAGE as error:
        if work:
            shutil.rmtree(scratch / work.id, ignore_errors=True)
        raise InputError.of("web_saved_damaged", source=name) from error
    return work


def _read_form(archive: zipfile.ZipFile, name: str) -> dict[str, Any]:
    check_unpacked(name, sum(member.file_size for member in archive.infolist()), FILE_MB)
    check_unpacked(name, archive.getinfo(_FORM).file_size, _FORM_MB)
    match form := json.loads(archive.read(_FORM)):
        case {"format": kind, "version": int(version)} if kind == _FORMAT and version > _VERSION:
            raise InputError.of("web_saved_newer", source=name)
        case {"format": kind, "version": int(), "job": str(), "values": dict(values)}:
            is_text = all(isinstance(value, str) for value in values.values())
            if kind == _FORMAT and is_text and len(archive.infolist()) <= _MOST_FILES:
                # This fails on a lone surrogate, which JSON allows.
                "".join(values.values()).encode()
                return dict(form)
    raise InputError.of("web_saved_damaged", source=name)


def _extract(archive: zipfile.ZipFile, work: Work) -> dict[str, Path]:
    folders: dict[str, Path] = {}
    for member in archive.infolist():
        if member.filename == _FORM or member.is_dir():
            continue
        top, number, *parts = member.filename.split("/")
        if top != "files" or not parts or any(part != plain_name(part) for part in parts):
            raise ValueError(member.filename)
        if number not in folders:
            folders[number] = work.new_folder()
        target = folders[number].joinpath(*parts)
        target.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member) as packed, target.open("xb") as file:
            shutil.copyfileobj(packed, file)
    return folders
