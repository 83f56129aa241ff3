"""Sizes beyond which input is refused. Each is far above real use."""

from accuracy_estimate.errors import InputError

FILE_MB = 512
UNPACKED_WORKBOOK_MB = 512
UNPACKED_R_MB = 128
ROWS = 5_000_000
COLUMNS = 2_000
CELLS = 50_000_000
STRATA = 5_000


def check_shape(source: str, rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    sizes = {"rows": (rows, ROWS), "columns": (columns, COLUMNS), "cells": (rows * columns, CELLS)}
    for what, (size, limit) in sizes.items():
        if size > limit:
            raise InputError(f"{source}: the table is over the limit of {limit:,} {what}")


def check_unpacked(source: object, size: int, limit_mb: int) -> None:
    """Refuse a compressed file that unpacks to too much."""
    if size > limit_mb * 2**20:
        raise InputError(
            f"{source}: it unpacks to more than the limit of {limit_mb} MB; "
            "save only the table that is needed, as CSV"
        )
