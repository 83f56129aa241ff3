"""Read the coordinates of the plots in a table."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from accuracy_estimate.errors import InputError, InputWarning, listed, quoted, refuse
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import names
from accuracy_estimate.readers.numbers import column_numbers, is_number
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.table import Table, closest_first, texts

WGS84 = "EPSG:4326"
_CRS_HEADER = re.compile(r"(.*[_ .])?(srs|crs|epsg|srid)(_?code)?", re.IGNORECASE)


@dataclass(frozen=True)
class Points:
    """Coordinates, NaN where a row has none. `crs` is None if nothing states it."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    crs: str | None


def coordinate_columns(table: Table, options: Options) -> tuple[int, int] | None:
    """The columns that the user named, else longitude and latitude, else x and y."""
    x, y = options.get("x_column"), options.get("y_column")
    if x or y:
        if not (x and y):
            missing = "y_column" if x else "x_column"
            others = [name for name in table.names if name != (x or y)]
            choices = closest_first(x or y, others)
            raise InputError.of("points_one_axis", option=missing, choices=choices)
        return table.position(x, "--x-column"), table.position(y, "--y-column")
    roles = [names.role(name) for name in table.names]
    pairs = [("lon", "lat"), ("x", "y")]
    for first, second in reversed(pairs) if options.peek("crs") else pairs:
        if first in roles and second in roles:
            return roles.index(first), roles.index(second)
    return None


def _crs_column(table: Table, x_column: int, in_degrees: bool) -> int | None:
    """Find the column that gives the CRS of the coordinates, as `location_srs` for `location_x`.

    A CRS column with no prefix is not applied to longitudes, because it may describe other x and y
    columns of the same table.
    """
    header = table.names[x_column].lower()
    for position, name in enumerate(table.names):
        if match := _CRS_HEADER.fullmatch(name):
            prefix = (match[1] or "").lower()
            if header.startswith(prefix) and (prefix or not in_degrees):
                return position
    return None


def _apply_crs_column(points: Points, table: Table, column: int, notices: Notices) -> Points | None:
    """Return the points in the CRS that a column gives, or in WGS 84 if it gives several."""
    import pyproj

    labels = np.asarray(table.labels(column), dtype=object)
    located = np.isfinite(points.x) & np.isfinite(points.y)
    systems = {text: f"EPSG:{text}" if text.isdigit() else text for text in labels[located]}
    name, stated = quoted(table.names[column]), [crs for crs in systems.values() if crs]
    if not stated:
        return None
    x, y = points.x.copy(), points.y.copy()
    try:
        if len(stated) > 1:
            for text, crs in systems.items():
                transformer = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True)
                rows = labels == text
                x[rows], y[rows] = transformer.transform(x[rows].tolist(), y[rows].tolist())
        pyproj.CRS(stated[0])
    except pyproj.exceptions.ProjError as error:
        if len(stated) == 1:  # the column does not hold a CRS
            return None
        raise InputError.of(
            "plots_crs_several", source=table.source, column=name, systems=listed(systems)
        ) from error
    notices.note("plots_crs_column", file=table.source, column=name, crs=listed(stated))
    return Points(x, y, stated[0] if len(stated) == 1 else WGS84)


def read_points(table: Table, options: Options, notices: Notices) -> Points:
    """The points of a table, or the centres of its shapes."""
    crs = options.get("crs")
    columns = coordinate_columns(table, options)
    uses_geometry = table.geometry is not None and not options.get("x_column")
    if uses_geometry or (columns is None and ".geo" in table.names):
        import shapely

        from accuracy_estimate.readers.plot_shapes import plot_centres

        if uses_geometry:
            shapes = shapely.from_wkb(table.geometry, on_invalid="ignore")
        else:
            outlines = table.columns[table.names.index(".geo")]
            shapes = shapely.from_geojson(outlines, on_invalid="ignore")
        shapes_crs = crs or (table.crs if uses_geometry else WGS84)
        centres, in_pieces = plot_centres(shapes, shapes_crs)
        if in_pieces.any():
            rows = listed(table.rows[in_pieces].tolist(), quote=False)
            notices.warn(InputWarning, "plots_in_pieces", file=table.source, rows=rows)
        if uses_geometry and crs and table.crs and crs.upper() != table.crs.upper():
            details = {"found": quoted(table.crs), "used": quoted(crs)}
            notices.warn(InputWarning, "crs_overridden", file=table.source, **details)
        return Points(centres[:, 0], centres[:, 1], shapes_crs)
    if columns is None:
        first_row = texts(table.row(0)) if len(table.rows) else []
        numeric = [name for name, c in zip(table.names, first_row, strict=False) if is_number(c)]
        raise InputError.of(
            "points_no_coordinates",
            source=table.source,
            option="x_column",
            choices=closest_first("longitude x", numeric),
            names=listed(table.names),
        )
    x, y = (
        column_numbers(table, position, options.get("decimal"), notices)[0] for position in columns
    )
    refuse(table.source, x.problems + y.problems)
    in_degrees = names.role(table.names[columns[0]]) == "lon" and not (abs(y.values) > 90).any()
    points = Points(x.values, y.values, crs or (WGS84 if in_degrees else None))
    column = None if crs else _crs_column(table, columns[0], in_degrees)
    if column is None:
        return points
    return _apply_crs_column(points, table, column, notices) or points
