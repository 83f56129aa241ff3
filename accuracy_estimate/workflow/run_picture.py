"""The picture of a project's maps."""

import numpy as np

from accuracy_estimate.raster.counts import labels_of
from accuracy_estimate.raster.maps import Stack
from accuracy_estimate.raster.tally import recoded
from accuracy_estimate.raster.windows import Array
from accuracy_estimate.readers.project import Project
from accuracy_estimate.reports.model import MapPicture
from accuracy_estimate.workflow.map_picture import picture_of
from accuracy_estimate.workflow.run_maps import Transitions
from accuracy_estimate.workflow.run_plots import Plots


def project_picture(
    project: Project, stack: Stack, transitions: Transitions, plots: Plots | None, jobs: int | None
) -> MapPicture:
    """The change from the first date to the last, in the cells that were counted."""

    def labeller(codes: list[Array]) -> list[str | None]:
        dates = [recoded(column, project.recode) for column in codes]
        counted = np.logical_and.reduce([np.isin(column, transitions.legend) for column in dates])
        labels = labels_of(
            dates if len(dates) == 1 else [dates[0], dates[-1]], transitions.separator
        )
        return [name if inside else None for name, inside in zip(labels, counted, strict=True)]

    places = [file.places for file in plots.files] if plots else []
    x, y = np.unique(np.concatenate([np.empty((0, 2)), *places]), axis=0).T
    return picture_of(stack, labeller, x, y, jobs)
