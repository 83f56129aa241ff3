"""The port against the original's recorded outputs. This needs no R."""

import json

import numpy as np

from reference_r.cases import NAMED, Case
from reference_r.record import RANDOM_CASES, RECORDED

HEAD, *RECORDS = map(json.loads, RECORDED.read_text().splitlines())


def test_the_record_says_where_it_comes_from():
    assert len(HEAD["script_sha256"]) == 64
    assert HEAD["r_version"].startswith("R version 4")
    assert len(RECORDS) == len(NAMED) + RANDOM_CASES


def test_every_recorded_cell_is_equal():
    for record in RECORDS:
        result = Case(**record["input"]).ours()
        assert list(result) == list(record["output"])
        assert list(result.CLASSES_ACC.index) == record["labels"]["rows"]
        assert list(result.CLASSES_ACC) == record["labels"]["columns"]
        for key, figures in record["output"].items():
            ours = result[key].to_numpy(float).reshape(len(figures), -1)
            np.testing.assert_array_equal(ours, np.array(figures, dtype=float), record["name"])
