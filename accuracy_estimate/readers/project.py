"""A project file: the dated maps of a country, and where their reference data is."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from accuracy_estimate.errors import (
    InputError,
    InputWarning,
    check_positive,
    listed,
    quoted,
    refuse,
)
from accuracy_estimate.files import name_of
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.project_keys import (
    READING,
    contradictions,
    key_problems,
)
from accuracy_estimate.readers.project_rules import PlotRules, project_code, read_rules
from accuracy_estimate.readers.whole_text import read_whole_text

_READER_KEYS = ("zones", "zone_column", "zone_layer", "legend")
_KEYS_ALSO_OPTIONS = (*_READER_KEYS, "confidence", "title", "author")


@dataclass(frozen=True)
class Project:
    """`maps` gives each date's map and band, in order of time. Paths are ready to open."""

    file: Path
    name: str
    output: Path
    maps: dict[str, tuple[Path, int | None]]
    pixel_size: float | None
    recode: dict[int, int]
    forest: list[int]
    nonforest: list[int]
    nodata: Any
    matrices: Path | None
    key: str
    points: Path | list[Path] | None
    columns: dict[str, str]
    reference_recode: Mapping[str, Any]
    rules: PlotRules
    stratum: str | list[str] | None
    strata: Path | list[Path] | Mapping[str, float] | None
    design: str | None
    merge: Mapping[str, str]
    options: Options
    strict: bool
    confidence: float = 0.95
    title: str | None = None
    author: str | None = None
    more_periods: tuple[tuple[int, int], ...] = ()
    assesses_all_dates: bool = True

    def _name_of(self, span: tuple[int, ...]) -> str:
        dates = list(self.maps)
        short = [date[2:] if len(date) == 4 and date.isdigit() else date for date in dates]
        names = short if len(set(short)) == len(dates) else dates
        return "-".join(names[index] for index in span)

    def title_of(self, span: tuple[int, ...]) -> str:
        """A period as reports name it: `2003–2015`."""
        dates = list(self.maps)
        return "–".join(dates[index] for index in span)

    def periods_of_change(self) -> dict[str, tuple[int, ...]]:
        """Return the indices of the first and last date of each period of change, by name.

        The periods are the consecutive pairs of dates, `more_periods`, and the whole series.
        """
        indices = range(len(self.maps))
        spans = [*pairwise(indices), *self.more_periods, (indices[0], indices[-1])]
        return {self._name_of(span): span for span in spans if span[0] < span[1]}

    def periods(self) -> dict[str, tuple[int, ...]]:
        """Return the indices of the dates of each period to assess, by a name such as `03-15`.

        The periods are each single date, each consecutive pair, and the first date with the last.
        With `assesses_all_dates`, all the dates together are one more period.
        """
        dates = list(self.maps)
        indices = range(len(dates))
        ends = tuple(sorted({indices[0], indices[-1]}))
        spans = [*((index,) for index in indices), *pairwise(indices), ends]
        if self.assesses_all_dates:
            spans.append(tuple(indices))
        periods = {self._name_of(span): span for span in spans}
        if len(periods) < len(set(spans)):
            raise InputError.of(
                "project_periods_alike", source=self.file, option="maps", dates=listed(dates)
            )
        return periods


def _load(source: Any, notices: Notices) -> dict[str, Any]:
    text = read_whole_text(source, 1, notices)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        key = "project_not_toml_backslash" if "\\" in text else "project_not_toml"
        raise InputError.of(key, source=name_of(source), reason=str(error)) from error


def _path(folder: Path, text: str, key: str) -> Path:
    # In double quotes, TOML reads the \t of "maps\togo.tif" as a tab.
    if any(character < " " for character in text):
        raise InputError.of("project_backslash", option=key, path=repr(text))
    return folder / text.replace("\\", "/")


def _tables(folder: Path, reference: dict[str, Any], key: str) -> Any:
    """Return the path or paths under a key of [reference]. Other values are returned unchanged."""
    given = reference.get(key)
    if isinstance(given, str):
        return _path(folder, given, key)
    if not isinstance(given, list):
        return given
    return [_path(folder, text, key) for text in given]


def _is_band(value: Any) -> bool:
    return type(value) is int and value > 0


def _bands(content: dict[str, Any], dates: list[str]) -> dict[str, int]:
    """Return each date's band from the key `band`. A list of bands is in chronological order."""
    if "band" not in content:
        return {}
    given = content["band"]
    bands = given if isinstance(given, list) else [given]
    if len(bands) == 1:
        bands = bands * len(dates)
    if len(bands) != len(dates) or not all(map(_is_band, bands)):
        raise InputError.of("project_bad_bands", option="band", dates=listed(dates))
    return dict(zip(dates, bands, strict=True))


def _map_options(folder: Path, content: dict[str, Any]) -> dict[str, Any]:
    """Return the keys that control how every map is opened, as options with the same names."""
    options = {key: content.get(key) for key in ("align", "map_crs", "breaks")}
    if "boundary" in content:
        options["boundary"] = _path(folder, content["boundary"], "boundary")
    if isinstance(options["map_crs"], int):
        options["map_crs"] = f"EPSG:{options['map_crs']}"
    if isinstance(options["breaks"], int | float):
        options["breaks"] = [options["breaks"]]
    return options


def _map(folder: Path, date: str, entry: Any, usual_band: int | None) -> tuple[Path, int | None]:
    entry = {"file": entry} if isinstance(entry, str) else entry
    if (
        not isinstance(entry, dict)
        or not isinstance(entry.get("file"), str)
        or set(entry) - {"file", "band"}
    ):
        raise InputError.of("project_bad_map", option="maps", date=date)
    band = entry.get("band", usual_band)
    if band is not None and not _is_band(band):
        raise InputError.of("project_bad_band", option="maps", date=date, value=quoted(band))
    return _path(folder, entry["file"], "maps"), band


def _codes(classes: dict[str, Any], key: str) -> list[int]:
    given = classes.get(key, [])
    return [
        project_code(code, key, "classes")
        for code in (given if isinstance(given, list) else [given])
    ]


def _in_order(dates: list[str], file: Path, notices: Notices) -> list[str]:
    """Sort the dates if all are years or ISO dates. Otherwise keep the order of the file."""
    if all(re.fullmatch(r"[12][09][0-9]{2}(-[01][0-9](-[0-3][0-9])?)?", d) for d in dates):
        return sorted(dates)
    numbers = [re.findall(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])|^[0-9]{1,2}$", d) for d in dates]
    years = [int(matches[0]) for matches in numbers if matches]
    if years != sorted(years):
        notices.warn(InputWarning, "dates_order", file=str(file), dates=listed(dates))
    return dates


def _more_periods(content: dict[str, Any], dates: list[str]) -> tuple[tuple[int, int], ...]:
    """Return the indices of the two dates of each `[first, last]` in the key `periods`."""
    spans = []
    for period in content.get("periods", []):
        ends = list(map(str, period)) if isinstance(period, list) else []
        indices = [dates.index(end) for end in ends if end in dates]
        if len(ends) != 2 or len(indices) != 2 or indices[0] >= indices[1]:
            raise InputError.of("project_bad_period", option="periods", dates=listed(dates))
        spans.append((indices[0], indices[1]))
    return tuple(spans)


def _reporting(folder: Path, content: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keys that `run` also takes as options. An option overrides the key."""
    keys = {key: content.get(key) for key in _KEYS_ALSO_OPTIONS}
    keys |= {key: _path(folder, content[key], key) for key in ("zones", "legend") if key in content}
    if given.get("zones") is not None:
        # The project's zone_column and zone_layer apply only to the project's own zones file.
        keys |= {"zone_column": None, "zone_layer": None}
    keys |= {key: value for key, value in given.items() if value is not None}
    level = keys["confidence"]
    if level is not None and not (isinstance(level, float) and 0 < level < 1):
        raise InputError.of("bad_confidence", option="confidence", value=quoted(level))
    return keys


def _project(
    file: Path, content: dict[str, Any], given: Mapping[str, Any], notices: Notices
) -> Project:
    # A buffer has no folder, and its name cannot be used as a file name.
    folder, stem = (file.parent, file.stem) if os.path.isfile(file) else (Path(), "project")
    classes, reference = content.get("classes", {}), content["reference"]
    dates = _in_order(list(content["maps"]), file, notices)
    reading = {key: reference[key] for key in READING if key in reference}
    reading |= _map_options(folder, content)
    bands = _bands(content, dates)
    reading["join"] = _tables(folder, reference, "join")
    if isinstance(reference.get("crs"), int):
        reading["crs"] = f"EPSG:{reference['crs']}"
    check_positive("pixel_size", content.get("pixel_size"))
    forest, nonforest = _codes(classes, "forest"), _codes(classes, "nonforest")
    if both := set(forest) & set(nonforest):
        raise InputError.of("project_both_classes", option="nonforest", codes=listed(both))
    recode = {
        project_code(old, "recode", "classes"): project_code(new, "recode", "classes")
        for old, new in classes.get("recode", {}).items()
    }
    reporting = _reporting(folder, content, given)
    reader_options = {key: reporting[key] for key in _READER_KEYS}
    return Project(
        file=file,
        name=content.get("name") or stem,
        output=_path(folder, content.get("output", "."), "output"),
        maps={date: _map(folder, date, content["maps"][date], bands.get(date)) for date in dates},
        pixel_size=content.get("pixel_size"),
        recode=recode,
        forest=forest,
        nonforest=nonforest,
        nodata=classes.get("nodata"),
        matrices=_tables(folder, reference, "matrices"),
        key=reference.get("key", "MAP_VAL.{period}c"),
        points=_tables(folder, reference, "points"),
        columns=reference.get("columns", {}),
        reference_recode=reference.get("recode", {}),
        rules=read_rules(reference, recode),
        stratum=reference.get("stratum"),
        strata=_tables(folder, reference, "strata"),
        design=reference.get("design"),
        merge=reference.get("merge", {}),
        options=Options(reading, cluster_ids=reference.get("cluster_ids"), **reader_options),
        strict=content.get("strict", False),
        confidence=reporting["confidence"] or 0.95,
        title=reporting["title"],
        author=reporting["author"],
        more_periods=_more_periods(content, dates),
    )


def read_project(source: Any, notices: Notices, **given: Any) -> Project:
    """Read a project, and check every key so that a misspelt key is not ignored.

    `given` holds the options that override keys of the project.
    """
    content = _load(source, notices)
    file = Path(name_of(source))
    refuse(str(file), key_problems(content) or contradictions(content))
    try:
        return _project(file, content, given, notices)
    except InputError as error:
        raise InputError(*(problem.changed(source=file) for problem in error.problems)) from error
