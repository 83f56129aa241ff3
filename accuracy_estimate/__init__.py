"""Map accuracy and area estimation from a reference sample (Olofsson et al. 2014).

Functions
---------
To go from a map to a report, use these functions in this order:

==================== ============================================================ ================
Function             Job                                                          Result
==================== ============================================================ ================
`count_pixels`       Count the area of each class of a map.                       `NamedCounts`
`add_buffer_stratum` Add a stratum around a rare class. This step is optional.    `Counts`
`plan_sample`        Choose the number of sample units in each stratum.           `Plan`
`draw_sample`        Draw the sample units at random.                             `DrawnSample`
`assess`             Estimate areas and accuracies from the labelled sample.      `Assessment`
`report_figures`     Get the charts of the report as matplotlib figures.          dict
==================== ============================================================ ================

To replace the R script `accuracy.estimate`, use these:

==================== ============================================================ ================
Function             Job                                                          Result
==================== ============================================================ ================
`accuracy_estimate`  Compute the five tables of the R function.                   `EstimateResult`
`run_project`        Do the work of the whole script, for maps of several dates.  `ProjectResult`
`crosscheck`         Compare the tables of this package with those of R.          `Comparison`
==================== ============================================================ ================

Results
-------
You can import the result classes from this package, for type annotations. That includes the classes
inside a result: `Estimates`, `Agreement`, `Bounds`, `Narrowing`, `Batch` and `Difference`. Only the
functions create results, so the constructors of these classes may change.

Each result class in the tables above has a method `to_dict`, and three tuples:

warnings
    Sentences that say why a figure may be wrong or weak. Read them before you publish. Each is
    also issued as an `AccuracyWarning`.
notes
    Sentences that say how the inputs were read.
assumptions
    The choices that the function made for you. Each has a `message`, the `option` that changes
    the choice, the `value` that was used, and the `choices` for that option. With
    `strict=True`, an assumption is an error.

If an input cannot be used, the function raises an `AccuracyError`.

Reading options
---------------
The functions take these keywords as `**reading`. You need one only if a file is unusual, or if a
message asks for it.

For any table:

decimal : {"point", "comma"}
    The decimal mark, if a number such as 1,234 can be read in two ways.
encoding : str
    The encoding of a text file, if it is not UTF-8, UTF-16 or Windows-1252.
where : dict
    Keep only the rows with these values, as `{column: value}`. This applies to every table that
    has the column.
recode : dict
    Rename or join classes, as `{old: new}`.

For a sample or an error matrix:

sheet, range : str
    The sheet, layer or R object to read, and the cells of that sheet, such as "A1:F6".
reference_in : {"rows", "columns"}
    Where the matrix has the reference classes, if it does not say so itself.
map_column, reference_column : str or list of str
    The column of the map class, and that of the reference class. In a list, each column is a date.
stratum_column : str or list of str
    The column of the stratum. With a list, the strata are the combinations of the columns.
id_column, cluster_column : str
    The column that identifies a plot, and the column that identifies its cluster.
weight_column, size_column : str
    The column of each unit's sampling weight, and that of its own area.
x_column, y_column, crs : str
    The columns of the plots' coordinates, and their CRS, such as "EPSG:32631".
reference_as : {"classes", "fractions", "percent", "measurements"}
    What the numbers in the reference column are.
shares : dict
    The columns that have each unit's share of a class, as `{class: column}`.
join : path, DataFrame or list
    Other tables of the same plots. Their columns are added by plot id.
exclude : dict
    Leave out the plots with these values, as `{column: value}`.
repeats : {"first", "last", "majority", "drop", "keep"}
    What to do with a plot that has several rows with different labels.

For a table of areas:

areas_sheet, areas_range : str
    The sheet or R object to read, and the cells of that sheet.
class_column : str or list of str
    The column of the classes. With a list, the strata are the combinations of the columns.
area_column : str
    The column of the areas.
area_unit : {"pixels", "ha", "kha", "Mha", "km2", "m2", "acres", "share"}
    The unit of the areas, if their header does not give it.
add_areas : bool
    If True, add up the rows that have the same class.
mean_column : str
    The column that has the mean map value of each stratum. `assess` then fits a separate
    regression in each stratum.

For a map:

band : int or list of int
    The band to read. In a list, each band is a date.
map_crs : str
    The CRS of a map that has none.
align : bool
    If True, resample the later maps to the grid of the first, by nearest neighbour.
boundary : path
    A file of polygons. Only the pixels whose centre lies in a polygon are used.
breaks : list of float
    Cut a continuous map into classes 1, 2, 3 and so on at these values. A value that equals a
    break goes to the higher class.

Examples
--------
A map shows 1,000 ha of forest loss and 9,000 ha of stable land. The reference class is loss at 40
of the 50 plots in the first stratum, and at 1 of the 100 plots in the second. The estimated loss
is 1,000 × 40/50 + 9,000 × 1/100 = 890 ha.

>>> from accuracy_estimate import assess
>>> matrix = {"loss": {"loss": 40, "stable": 10}, "stable": {"loss": 1, "stable": 99}}
>>> areas = {"loss": 1000, "stable": 9000}
>>> result = assess(matrix=matrix, areas=areas, area_unit="ha")
>>> print(round(result.area.loc["loss", "estimate"]))
890
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from accuracy_estimate.errors import (
    AccuracyError,
    AccuracyWarning,
    DesignError,
    DesignWarning,
    InputError,
    InputWarning,
    MapError,
    MapWarning,
    OutputError,
    RScriptWarning,
)
from accuracy_estimate.raster import proj_data as _proj_data
from accuracy_estimate.version import __version__

if TYPE_CHECKING:
    from accuracy_estimate.compat.compare import Comparison, Difference
    from accuracy_estimate.compat.tables import EstimateResult
    from accuracy_estimate.estimators.agreement import Agreement
    from accuracy_estimate.estimators.result import Assessment, Estimates
    from accuracy_estimate.planning.result import Bounds, Narrowing, Plan
    from accuracy_estimate.raster.counts import Counts
    from accuracy_estimate.workflow.assess import assess
    from accuracy_estimate.workflow.buffer import add_buffer_stratum
    from accuracy_estimate.workflow.count import NamedCounts, count_pixels
    from accuracy_estimate.workflow.crosscheck import crosscheck
    from accuracy_estimate.workflow.draw import draw_sample
    from accuracy_estimate.workflow.draw_batches import Batch
    from accuracy_estimate.workflow.draw_result import DrawnSample
    from accuracy_estimate.workflow.estimate import accuracy_estimate
    from accuracy_estimate.workflow.figures import report_figures
    from accuracy_estimate.workflow.plan import plan_sample
    from accuracy_estimate.workflow.run import run_project
    from accuracy_estimate.workflow.run_result import ProjectResult

__all__ = [
    "AccuracyError",
    "AccuracyWarning",
    "Agreement",
    "Assessment",
    "Batch",
    "Bounds",
    "Comparison",
    "Counts",
    "DesignError",
    "DesignWarning",
    "Difference",
    "DrawnSample",
    "EstimateResult",
    "Estimates",
    "InputError",
    "InputWarning",
    "MapError",
    "MapWarning",
    "NamedCounts",
    "Narrowing",
    "OutputError",
    "Plan",
    "ProjectResult",
    "RScriptWarning",
    "__version__",
    "accuracy_estimate",
    "add_buffer_stratum",
    "assess",
    "count_pixels",
    "crosscheck",
    "draw_sample",
    "plan_sample",
    "report_figures",
    "run_project",
]

# Each name is imported on first use, so that no job waits for the libraries of another.
_MODULES = {
    "Agreement": "estimators.agreement",
    "Assessment": "estimators.result",
    "Batch": "workflow.draw_batches",
    "Bounds": "planning.result",
    "Comparison": "compat.compare",
    "Counts": "raster.counts",
    "Difference": "compat.compare",
    "DrawnSample": "workflow.draw_result",
    "EstimateResult": "compat.tables",
    "Estimates": "estimators.result",
    "NamedCounts": "workflow.count",
    "Narrowing": "planning.result",
    "Plan": "planning.result",
    "ProjectResult": "workflow.run_result",
    "accuracy_estimate": "workflow.estimate",
    "add_buffer_stratum": "workflow.buffer",
    "assess": "workflow.assess",
    "count_pixels": "workflow.count",
    "crosscheck": "workflow.crosscheck",
    "draw_sample": "workflow.draw",
    "plan_sample": "workflow.plan",
    "report_figures": "workflow.figures",
    "run_project": "workflow.run",
}

_proj_data.set_aside_foreign_data()


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _proj_data.set_aside_foreign_data()  # the program may have changed its settings since
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
