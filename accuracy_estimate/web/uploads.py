"""Files that the user drops on the page. They are stored under their own names."""

import re
from collections.abc import Sequence
from pathlib import Path

from werkzeug.datastructures import FileStorage

from accuracy_estimate.errors import InputError, listed
from accuracy_estimate.web.fields import Field
from accuracy_estimate.web.work import Work

_LONGEST_NAME_BYTES = 200
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
# Side files, such as the .shx of a shapefile. The reader of the main file finds them itself.
_COMPANIONS = {".shx", ".prj", ".cpg", ".qix", ".qmd", ".qpj", ".sbn", ".sbx", ".tfw", ".ovr"}
_COMPANIONS_OF_SAME_NAME = {".dbf", ".xml", ".qml", ".hdr"}


def plain_name(name: str) -> str:
    """Return a name, without its folder, that every system accepts. Accents and spaces stay."""
    last = re.split(r"[/\\]", name)[-1]
    last = re.sub(r'[\x00-\x1f\x85\u2028\u2029<>:"|?*]', "_", last).strip().rstrip(". ")
    last = last.encode(errors="ignore")[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return f"_{last}" if not last or _WINDOWS_DEVICE.match(last) else last


def _main_names(names: Sequence[str]) -> list[str]:
    kept = [name for name in names if Path(name).suffix.lower() not in _COMPANIONS]
    sure = [name for name in kept if Path(name).suffix.lower() not in _COMPANIONS_OF_SAME_NAME]
    stems = tuple(f"{Path(name).stem.lower()}." for name in sure)
    return [name for name in kept if name in sure or not name.lower().startswith(stems)]


def receive(work: Work, field: Field, uploads: Sequence[FileStorage]) -> list[Path]:
    """Store the files in one new folder. Return the paths for the field, without the side files."""
    names = [plain_name(upload.filename or "") for upload in uploads]
    if len({name.casefold() for name in names}) < len(names):
        raise InputError.of("web_upload_same_name", names=listed(names))
    main = _main_names(names)
    if not main:
        raise InputError.of("web_upload_no_table")
    if len(main) > 1 and field.kind == "file":
        raise InputError.of("web_upload_one", option=field.name, names=listed(main))
    folder = work.new_folder()
    for name, upload in zip(names, uploads, strict=True):
        upload.save(folder / name)
    return [folder / name for name in main]
