"""Where the R functions are."""

import os
from pathlib import Path

HERE = Path(__file__).parent
OWN = HERE / "olofsson2014.R"


def find_original():
    """The original script, which is GPL code by others and so is not in this repository."""
    if named := os.environ.get("ACCURACY_ESTIMATE_R_SCRIPT"):
        if not Path(named).is_file():
            raise FileNotFoundError(f"ACCURACY_ESTIMATE_R_SCRIPT names no file: {named}")
        return Path(named).resolve()
    folders = HERE / "original", HERE.parents[1] / "shared" / "r-script"
    return next((file for folder in folders for file in sorted(folder.glob("*.R"))), None)
