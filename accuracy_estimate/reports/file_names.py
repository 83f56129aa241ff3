"""Remove folders from the paths in a report, so that it shows only the names of files."""

import ntpath
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from accuracy_estimate.messages import Notice
from accuracy_estimate.reports.model import Provenance, Report

_START = r"(?<![^\s'\"(=])"
# The folders of any absolute path, on Windows or elsewhere. A name may hold an apostrophe.
_ABSOLUTE = re.compile(
    _START + r"(?:[A-Za-z]:[\\/]+|\\\\|~?/(?=\S))(?:(?:[^\\/\n,;:'\"]|(?<=\w)'(?=\w))+[\\/]+)+"
)


def _has_folder(text: str) -> bool:
    return bool(ntpath.dirname(text))


def _paths(record: Provenance) -> Iterator[str]:
    """Yield the paths of the inputs, and any option value that is a path in an existing folder."""
    yield from record.checksums
    for value in record.options.values():
        for part in (value, *re.split(", |=", value)):
            if ", " not in part and os.path.isdir(os.path.dirname(part)):
                yield part


class _Shortener:
    """Replaces each path with its file name. Different files with the same name are numbered."""

    def __init__(self, record: Provenance) -> None:
        namesakes: dict[str, list[str]] = {}
        self.names: dict[str, str] = {}
        paths = list(dict.fromkeys(_paths(record)))
        for path in paths:
            known = namesakes.setdefault(ntpath.basename(path), [])
            if os.path.abspath(path) not in known:
                known.append(os.path.abspath(path))
        for path in paths:
            name, whole = ntpath.basename(path), os.path.abspath(path)
            if len(namesakes[name]) > 1:
                name = f"{name} [{namesakes[name].index(whole) + 1}]"
            self.names[path] = self.names[whole] = name or ntpath.basename(whole)
        folders = {p.removesuffix(ntpath.basename(p)) for p in self.names if _has_folder(p)}
        self.files = re.compile(rf"{_START}(?:{_any_of(self.names)})(?![\w\\/]|\.\w)")
        # Only before a name with an extension, since a class may be called forest/shrub.
        self.folders = re.compile(rf"{_START}(?:{_any_of(folders)})(?=[^\\/,']*\.\w)")

    def text(self, text: str) -> str:
        text = self.files.sub(lambda match: self.names[match[0]], text)
        return _ABSOLUTE.sub("", self.folders.sub("", text))

    def value(self, value: Any) -> Any:
        if isinstance(value, Notice):
            values = {name: self.value(inner) for name, inner in value.values.items()}
            return value.changed(source=self.source(value.source), **values)
        if isinstance(value, list | tuple):
            return [self.value(inner) for inner in value]
        if isinstance(value, os.PathLike):
            return ntpath.basename(self.text(str(value)))
        return self.text(value) if isinstance(value, str) else value

    def source(self, source: str | None) -> Any:
        short = self.value(source)
        return ntpath.basename(short) if short and os.path.exists(short) else short


def _any_of(texts: Any) -> str:
    """A pattern that prefers the longest of `texts`."""
    return "|".join(map(re.escape, sorted(texts, key=len, reverse=True))) or "(?!)"


def without_folders(report: Report) -> Report:
    """The report with no folder in its record of the run, warnings, notes or assumptions."""
    record, short = report.provenance, _Shortener(report.provenance)
    return replace(
        report,
        provenance=Provenance(
            short.text(record.command),
            {option: short.text(value) for option, value in record.options.items()},
            {short.names[path]: digest for path, digest in record.checksums.items()},
        ),
        warnings=short.value(list(report.warnings)),
        notes=short.value(list(report.notes)),
        assumptions=[replace(c, reason=short.value(c.reason)) for c in report.assumptions],
    )
