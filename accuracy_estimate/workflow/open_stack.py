"""Open the maps of any command, as its options say."""

from contextlib import closing
from dataclasses import replace
from typing import Any

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import MapWarning
from accuracy_estimate.messages import Notice
from accuracy_estimate.notices import Notices
from accuracy_estimate.raster.maps import MapOptions, Stack
from accuracy_estimate.raster.opening import open_maps
from accuracy_estimate.raster.windows import Reader, has_data, windows
from accuracy_estimate.readers.options import Options

_USUAL_FILLS = (255, 65535, 32767, -128, -999, -9999, -32768, -(2**31))
_WINDOWS_SEARCHED = 12


def _within(stack: Stack, file: Any, notices: Notices) -> Stack:
    """The stack, limited to the polygons of a file."""
    # Shapely is slow to load, and most jobs have no boundary.
    from accuracy_estimate.raster.boundary import place_boundary
    from accuracy_estimate.readers.boundary import read_boundary

    polygons = read_boundary(file, notices)
    boundary = place_boundary(stack, polygons.source, polygons.shapes, polygons.crs, notices)
    notices.note("boundary_used", file=polygons.source)
    return replace(stack, boundary=boundary, files=(*stack.files, *polygons.files))


def _check_fill_values(stack: Stack, nodata_given: bool, notices: Notices) -> None:
    """Warn of an undeclared nodata value, which the breaks would hide in the first or last class.

    The counts of the classes cannot show such a value, so some windows across the map are searched.
    """
    undeclared = [layer for layer in stack.layers if layer.breaks]
    if nodata_given or not undeclared:
        return
    pieces = windows(stack)
    searched = dict.fromkeys([*pieces[:: len(pieces) // _WINDOWS_SEARCHED + 1], *pieces[-1:]])
    for layer in undeclared:
        uncut = replace(stack, layers=(replace(layer, breaks=()),))
        extremes: set[float] = set()
        with closing(Reader(uncut)) as reader:
            for window in searched:
                values, shown = reader.read(window)
                data = values[0][has_data(uncut.layers, values, shown)]
                if data.size:
                    extremes |= {float(data.min()), float(data.max())}
        ends = (min(extremes), max(extremes)) if extremes else ()
        if fills := [end for end in ends if end in _USUAL_FILLS or abs(end) > 1e30]:
            reason = Notice("breaks_undeclared_nodata", file=layer.name, value=f"{fills[0]:.10g}")
            # The option replaces the declared values, so both answers repeat them.
            declared = list(layer.nodata)
            with_fill = [*declared, fills[0]] if declared else fills[0]
            doubt = Choice("nodata", declared or "none", Basis.DOUBTFUL, reason, (with_fill,))
            notices.decide(doubt, warning=MapWarning)


def open_stack(maps: Any, options: Options, notices: Notices) -> Stack:
    """Open the maps as one layer for each date, all on one grid."""
    how = MapOptions(
        nodata=options.get("nodata"),
        band=options.get("band"),
        map_crs=options.get("map_crs"),
        align=bool(options.get("align")),
        breaks=options.get("breaks"),
    )
    stack = open_maps(maps, how, notices)
    if (boundary := options.get("boundary")) is not None:
        stack = _within(stack, boundary, notices)
    _check_fill_values(stack, how.nodata not in (None, (), []), notices)
    return stack
