"""Run `accuracy.estimate` from an R script through rpy2, without running the rest of the script."""

import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from accuracy_estimate.errors import InputError
from accuracy_estimate.files import name_of
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.whole_text import read_whole_text

# Only `name <- function(...)` is evaluated: that defines a function and runs nothing. The last
# definition counts, as it would in R, and other functions are defined in case it calls them.
_LOADER = """
function(text) tryCatch({
  home <- new.env(parent = globalenv())
  for (step in parse(text = text, keep.source = FALSE)) {
    assigns <- is.call(step) && length(step) == 3 && deparse(step[[1]])[1] %in% c("<-", "=")
    if (assigns && is.name(step[[2]]) && is.call(step[[3]]) &&
        identical(step[[3]][[1]], as.name("function"))) eval(step, home)
  }
  home$accuracy.estimate
}, error = conditionMessage)
"""
_CALLER = """
function(estimate, sizes, classes, counts, rows, columns, filename, pixelsize) tryCatch({
  axes <- list(Prediction = rows, Reference = columns)
  counts <- as.table(matrix(counts, length(rows), byrow = TRUE, dimnames = axes))
  if (!is.null(filename)) suppressMessages(library(openxlsx))
  result <- suppressWarnings(estimate(setNames(sizes, classes), counts, filename, pixelsize))
  lapply(result, function(table) {
    flat <- length(dim(table)) < 2
    labels <- if (flat) names(table) else rownames(table)
    if (is.null(labels)) labels <- seq_len(NROW(table))
    list(paste(labels), if (flat) "pixels" else paste(colnames(table)), as.numeric(unlist(table)))
  })
}, error = conditionMessage)
"""


class RFailure(Exception):
    """The R function stopped with an error."""


@cache
def _session() -> Any:
    os.environ.setdefault("R_DEFAULT_PACKAGES", "utils,stats,methods")
    try:
        import rpy2.robjects
    except Exception as error:  # rpy2 fails in many ways when R is absent or of another version
        reason = " ".join(str(error).split())[:150]
        raise InputError.of("r_not_installed", reason=reason) from error
    return rpy2.robjects


def _in_ascii(script: str) -> str:
    """Replace the script's non-ASCII letters, because R's locale may not support them.

    `é` becomes `U00E9`. That is valid in an R name, and different names stay different.
    """
    spaced = re.sub(r"[^\S\x00-\x7f]", " ", script)
    return re.sub(r"[^\x00-\x7f]", lambda letter: f"U{ord(letter[0]):04X}", spaced)


def load_function(script: Any) -> Callable[..., dict[str, pd.DataFrame]]:
    """Load the script's function. The result takes pandas objects, and returns R's tables."""
    file, text = name_of(script), read_whole_text(script, 10, Notices())
    r = _session()
    function = r.r(_LOADER)(_in_ascii(text))
    if function is r.NULL:
        raise InputError.of("r_script_no_function", source=file, option="script")
    if isinstance(function, r.StrVector):
        reason = " ".join(function[0].split())
        raise InputError.of("r_script_unusable", source=file, option="script", reason=reason)
    caller = r.r(_CALLER)

    def run(
        sizes: "pd.Series[float]",
        matrix: pd.DataFrame,
        pixelsize: float,
        filename: Path | None = None,
    ) -> dict[str, pd.DataFrame]:
        tables = caller(
            function,
            r.FloatVector(sizes.tolist()),
            r.StrVector(list(sizes.index)),
            r.FloatVector(matrix.to_numpy(float).ravel().tolist()),
            r.StrVector(list(matrix.index)),
            r.StrVector(list(matrix.columns)),
            r.NULL if filename is None else str(filename),
            pixelsize,
        )
        if isinstance(tables, r.StrVector):
            raise RFailure(" ".join(tables[0].split()))
        return {
            key: pd.DataFrame(
                np.array(values).reshape(len(columns), -1).T, list(rows), list(columns)
            )
            for key, (rows, columns, values) in zip(tables.names or (), tables, strict=False)
        }

    return run
