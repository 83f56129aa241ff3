"""Which rows of a sample lie at one place."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from accuracy_estimate.errors import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.points import WGS84, Points, coordinate_columns, read_points
from accuracy_estimate.readers.samples.rows import Groups, Mask, Rows, group_numbers
from accuracy_estimate.readers.samples.stack import per_file

Places = NDArray[np.float64]  # three coordinates in metres for each row, NaN where unknown

SAME_PLACE = 50.0  # metres: rounded coordinates, or two readings of a GPS, differ by less
NEARBY = 2000.0  # metres: the points of one plot or cluster are seldom further apart

_EARTH_RADIUS = 6_371_000.0


def place_columns(rows: Rows, options: Options) -> Sequence[int]:
    """The columns of coordinates, if any. The `x` and `y` of a regression are not such columns."""
    positions = coordinate_columns(rows.table, options) or ()
    return () if set(positions) & set(rows.columns.values()) else positions


def read_places(files: Sequence[Rows], which: Mask, options: Options) -> Places:
    """The places of the rows in `which`. The others get NaN, as reading every row is slow."""
    places = np.full((len(which), 3), np.nan)
    on_globe, on_plane = np.zeros_like(which), np.zeros_like(which)
    for rows, index in per_file(files, np.arange(len(which))):
        chosen = index[which[index]]
        points = _points(rows, which[index], options) if len(chosen) else None
        if points is None:
            continue
        if (degrees := _in_degrees(points)) is None:
            places[chosen] = np.c_[points.x, points.y, np.zeros(len(chosen))]
            on_plane[chosen] = True
        else:
            lon, lat = np.radians(np.where(np.isfinite(degrees), degrees, np.nan))
            on_sphere = np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
            places[chosen] = _EARTH_RADIUS * on_sphere
            on_globe[chosen] = True
    if on_globe.any():  # coordinates in an unknown system cannot be compared with these
        places[on_plane] = np.nan
    places[np.isnan(places).any(axis=1)] = np.nan
    return places


def _points(rows: Rows, which: Mask, options: Options) -> Points | None:
    if coordinate_columns(rows.table, options) and not place_columns(rows, options):
        return None
    try:
        return read_points(rows.table.take(which), options, Notices())
    except InputError:  # a sample needs no coordinates, so unreadable ones are ignored
        return None


def _in_degrees(points: Points) -> NDArray[np.float64] | None:
    """Longitudes and latitudes, or None for plane coordinates of an unknown system."""
    if points.crs in (None, WGS84):
        too_large = (np.abs(points.x) > 360).any() or (np.abs(points.y) > 180).any()
        return None if too_large else np.array([points.x, points.y])
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(points.crs, WGS84, always_xy=True)
    except pyproj.exceptions.ProjError:
        return None
    return np.array(transformer.transform(points.x, points.y))


def are_rounded(places: Places) -> bool:
    """Whether places are degrees with at most three decimals, which distinct plots can share."""
    x, y, z = places.T
    if not np.allclose(np.linalg.norm(places, axis=1), _EARTH_RADIUS, rtol=1e-12):
        return False
    thousandths = 1000 * np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return bool(np.allclose(thousandths, np.round(thousandths), rtol=0, atol=1e-6))


def all_placed(groups: Groups, places: Places) -> Mask:
    """Which rows are in a group whose every row has a place."""
    return np.asarray(np.bincount(groups, weights=np.isnan(places[:, 0]))[groups] == 0)


def first_places(groups: Groups, places: Places) -> Places:
    """For each row, the first known place of its group."""
    return np.asarray(pd.DataFrame(places).groupby(groups).transform("first"), dtype=np.float64)


def distances(groups: Groups, places: Places) -> NDArray[np.float64]:
    """How far each row is from the first of its group, or 0 if that is unknown."""
    metres = np.linalg.norm(places - first_places(groups, places), axis=1)
    return np.where(np.isnan(metres), 0.0, metres)


def split_by_place(groups: Groups, places: Places, reach: float) -> Groups:
    """Split each group into sites. Two rows within about `reach` metres are in the same site.

    A group stays whole if one of its rows has no place.
    """
    spread_out = np.bincount(groups, weights=distances(groups, places) > reach)[groups] > 0
    index = np.flatnonzero(spread_out & all_placed(groups, places))
    if not len(index):
        return groups
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # Rounding to a tenth of the reach limits the number of pairs to compare.
    # A fourth coordinate keeps different groups out of each other's reach.
    cells = np.c_[np.round(places[index] * 10 / reach), groups[index] * 20]
    cell_of_row = group_numbers(list(cells.T))
    distinct = cells[np.unique(cell_of_row, return_index=True)[1]]
    pairs = KDTree(distinct).query_pairs(10, output_type="ndarray")
    pairs = pairs.astype(np.int32)  # with 64 bits, scipy 1.11 gives wrong sites and no error
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(distinct),) * 2)
    sites = np.full(len(groups), -1)
    sites[index] = connected_components(links, directed=False)[1][cell_of_row]
    return group_numbers([groups, sites])


def split_pieces_by_place(groups: Groups, pieces: Groups, places: Places) -> Groups:
    """Split each group, such as a cluster, if its pieces are far apart.

    A piece is a set of rows that surely belong together. "Far" is more than `NEARBY`, and more
    than three times the extent of the largest piece.
    """
    reach = max(NEARBY, 3 * distances(pieces, places).max())
    return split_by_place(groups, first_places(pieces, places), reach)
