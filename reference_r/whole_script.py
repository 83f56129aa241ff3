"""Run the whole original script, raster part included, beside `run`."""

import shutil

import pandas as pd

from reference_r import workbooks
from reference_r.scripts import HERE, find_original

EXAMPLE = HERE.parent / "examples" / "synthetic"
YEARS = (2003, 2015, 2018)
PERIODS = ("03", "15", "18", "03-15", "15-18", "03-18", "03-15-18")
# The script leaves its table of cover in the variable `res`, and does not write it.
_DRIVER = """
suppressMessages({library(raster); library(openxlsx)})
arguments <- commandArgs(TRUE)
FCC.CLN.DIR <- FCC.VAL.DIR <- arguments[2]
source(arguments[1])
write.csv(res, file.path(FCC.VAL.DIR, "FC30_flex_cover.csv"), row.names = FALSE)
"""


def map_path(year):
    """Where the script looks for a map."""
    return f"FC30/TGO/TGO_{year}_F30cf.tif"


def prepare(folder):
    """Put the example's matrices beside the maps in `folder`, and write the job as a project."""
    shutil.copy(EXAMPLE / "ConfTab_synthetic.RData", folder / "ConfTab_FC30_flex.RData")
    text = (EXAMPLE / "project.toml").read_text()
    for year in YEARS:
        text = text.replace(f"synthetic_{year}.tif", map_path(year))
    (folder / "project.toml").write_text(text.replace("synthetic", "FC30_flex"))
    (folder / "driver.R").write_text(_DRIVER)
    return folder / "project.toml"


def command(folder):
    return ["Rscript", folder / "driver.R", find_original(), folder]


def compare(folder):
    """Assert that the seven workbooks and the cover table are equal, and count their cells."""
    names = [f"FC30_flex_Acc_{period}.xlsx" for period in PERIODS]
    cells = sum(workbooks.assert_same(folder / n, folder / "validation" / n) for n in names)
    theirs, ours = (
        pd.read_csv(place / "FC30_flex_cover.csv", dtype=str).astype(float)
        for place in (folder, folder / "validation")
    )
    pd.testing.assert_frame_equal(theirs, ours, check_exact=True)
    return cells + theirs.size
