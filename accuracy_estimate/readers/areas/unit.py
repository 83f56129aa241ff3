"""The unit of a column of areas: from its header, a column of units, or the title."""

import re

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, listed, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import words
from accuracy_estimate.readers.table import Table, texts
from accuracy_estimate.readers.unit_phrases import (
    Doubt,
    UnitReading,
    opens_with_unit,
    read_unit,
    spells_multiple,
)
from accuracy_estimate.units import HECTARES_IN, UNITS, UNKNOWN

_LARGE_UNITS = ("kha", "Mha")
_UNIT_COLUMNS = ("unit", "units", "unite", "unites", "unidad", "unidades", "unidade", "satuan")
# "Unit: km2" gives the unit of the areas, and "Sampling unit: pixel" does not.
_UNIT_LABEL = rf"(?<![^\W\d] )\b(?:{'|'.join(_UNIT_COLUMNS)}|unités?)\s*[:=]\s*"
_BEFORE_UNIT = rf"\b(?:in|en|em|dalam) |[(\[]|{_UNIT_LABEL}"
_IN_TITLE = re.compile(rf"(?:{_BEFORE_UNIT})(?=((?:[^()\[\],;:]|(?<=\d),(?=\d))+))", re.I)
# ArcGIS's Shape_Area is in the unit of the layer's coordinates, whatever that is.
_OTHER_UNIT = re.compile(r"[(\[]\D+[)\]]|shape.?area", re.IGNORECASE)


def choose_unit(
    table: Table, header: str, given: str | None, *, stacked: bool, footer: str = ""
) -> Choice:
    """The unit of the column of that name. Its value is `UNKNOWN` if nothing gives one.

    If several files are `stacked`, the `given` unit applies only to those that state no unit.
    """
    detected = _proposed(table, header)
    if detected.value == UNKNOWN and detected.basis is Basis.STATED:
        detected = _from_footer(table, footer) or detected
    elif detected.value in HECTARES_IN and detected.basis is Basis.STATED:
        detected = _against_footer(table, header, detected.value, footer) or detected
    if not given:
        return detected
    if detected.basis is not Basis.STATED or detected.value in (UNKNOWN, given):
        return Choice("area_unit", given, Basis.GIVEN)
    if stacked:
        return detected
    reason = Notice("unit_overridden", file=table.source, found=detected.value, used=given)
    return Choice("area_unit", given, Basis.GIVEN, reason, (detected.value,))


def _proposed(table: Table, header: str) -> Choice:
    """The unit that the file gives. The header has priority, then a unit column, then the title."""
    texts_read = [(text, read_unit(text)) for text in (header, *_unit_cells(table))]
    texts_read += _title_readings(table.title)
    unit_mentions = [
        (text, reading) for text, reading in texts_read if reading.unit or reading.doubt
    ]
    firm = [(text, reading) for text, reading in unit_mentions if reading.doubt is not Doubt.REMARK]
    text, reading = (firm or unit_mentions or [(header, UnitReading(None))])[0]

    if reading.doubt is Doubt.MULTIPLE:
        key = "areas_maybe_multiple" if reading.choices else "areas_odd_multiple"
        return _doubtful(table, key, text, None, reading.choices)
    if reading.unit not in ("kha", "Mha", "share"):
        scaled = [other.unit for _, other in firm if other.unit in ("kha", "Mha")]
        if scaled or spells_multiple(table.title):
            choices = (*(scaled or ["kha", "Mha"]), reading.unit or "ha")
            return _doubtful(table, "areas_maybe_multiple", table.title or text, None, choices)
    if reading.doubt is Doubt.REMARK:
        # Hectares and pixels leave the figures as they are; any other unit would scale them.
        value = reading.unit if reading.unit in ("ha", "pixels") else UNKNOWN
        key = "areas_unit_in_remark" if value == UNKNOWN else "areas_unit_doubtful"
        return _doubtful(table, key, text, value, (*reading.choices, "ha", "pixels"))
    if reading.doubt is not None:
        return _doubtful(table, "areas_unit_doubtful", text, reading.unit, reading.choices)
    if reading.unit is None:
        return _no_unit(table, header)
    rivals = [o.unit for _, o in firm if o.unit in HECTARES_IN and o.unit != reading.unit]
    if rivals and reading.unit in HECTARES_IN:
        return _doubtful(table, "areas_units_differ", text, reading.unit, tuple(rivals))
    return Choice("area_unit", reading.unit, Basis.STATED)


def _from_footer(table: Table, footer: str) -> Choice | None:
    """Warn of a unit under the table. It is not applied, as it may be about something else."""
    for _, reading in _title_readings(footer):
        if reading.unit in HECTARES_IN and (reading.unit != "ha" or reading.doubt):
            choices = (*reading.choices, reading.unit, "ha")
            return _doubtful(table, "areas_unit_in_footer", footer, UNKNOWN, choices)
    if spells_multiple(footer):
        return _doubtful(table, "areas_unit_in_footer", footer, UNKNOWN, (*_LARGE_UNITS, "ha"))
    return None


def _against_footer(table: Table, header: str, unit: str, footer: str) -> Choice | None:
    """Doubt the stated unit if a remark under the table gives another unit, or a multiple."""
    readings = _title_readings(footer)
    # Acre is also a state of Brazil.
    units = [reading.unit for text, reading in readings if not reading.doubt and text != "Acre"]
    rivals = tuple(other for other in units if other in HECTARES_IN and other != unit)
    if not rivals and unit not in _LARGE_UNITS and spells_multiple(footer):
        rivals = _LARGE_UNITS
    return _doubtful(table, "areas_units_differ", header, unit, rivals) if rivals else None


def _doubtful(
    table: Table, key: str, text: str, value: str | None, choices: tuple[str | None, ...]
) -> Choice:
    unit = Notice(f"unit_{value or UNKNOWN}")
    reason = Notice(key, source=table.source, name=quoted(text), unit=unit)
    rivals = tuple(choice for choice in dict.fromkeys(choices) if choice != value)
    return Choice("area_unit", value, Basis.DOUBTFUL, reason, rivals)


def _no_unit(table: Table, header: str) -> Choice:
    if not _OTHER_UNIT.search(header):
        return Choice("area_unit", UNKNOWN, Basis.STATED)
    reason = Notice("unit_not_known", file=table.source, name=quoted(header))
    return Choice("area_unit", UNKNOWN, Basis.DOUBTFUL, reason, UNITS)


def _unit_cells(table: Table) -> list[str]:
    """What a column of units holds."""
    cells = []
    for name, column in zip(table.names, table.columns, strict=True):
        if words.key(name) not in _UNIT_COLUMNS:
            continue
        own = sorted(set(texts(column)) - {""})
        if len({read_unit(cell).unit for cell in own}) > 1:
            raise InputError.of(
                "areas_several_units", source=table.source, name=quoted(name), units=listed(own)
            )
        cells += own
    return cells


def _title_readings(title: str) -> list[tuple[str, UnitReading]]:
    """A title gives a unit only in brackets, or after "in" or "Unit:", as in "Areas in km2"."""
    readings = []
    for phrase in _IN_TITLE.findall(title):
        reading = read_unit(phrase)
        if reading.doubt is Doubt.REMARK or reading.unit is None:
            continue
        if opens_with_unit(phrase) and not (phrase[0].isdigit() and reading.doubt):
            readings.append((phrase, reading))
        elif reading.unit in HECTARES_IN and not reading.doubt:
            readings.append((phrase, UnitReading(reading.unit, Doubt.REMARK, (reading.unit,))))
    return readings
