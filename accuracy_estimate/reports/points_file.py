"""A drawn sample as a CSV for Collect Earth Online, or as a GeoPackage."""

from pathlib import Path

import pandas as pd

from accuracy_estimate.reports.csv_file import write_csv


def write_points(path: Path, points: pd.DataFrame) -> None:
    """The format goes by the extension. A GeoPackage's points are in WGS 84, like LON and LAT."""
    if path.suffix.lower() == ".csv":
        write_csv(path, list(points.columns), points.itertuples(index=False))
        return
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyogrio.raw import write

    geometry = shapely.to_wkb(shapely.points(points["LON"], points["LAT"]))
    fields = [points[name].to_numpy() for name in points]
    try:
        write(
            path,
            geometry,
            fields,
            list(points.columns),
            layer="samples",
            driver="GPKG",
            geometry_type="Point",
            crs="EPSG:4326",
            dataset_options={"VERSION": "1.2"},  # the QGIS releases in use warn about later ones
        )
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error)) from error
