"""The inputs on which the port and R are compared."""

import random
import warnings
from typing import NamedTuple

import pandas as pd

from accuracy_estimate import accuracy_estimate


class Case(NamedTuple):
    areas: dict
    classes: list
    counts: list
    pixelsize: float = 0.09

    def arguments(self):
        matrix = pd.DataFrame(self.counts, self.classes, self.classes)
        return pd.Series(self.areas, dtype=float), matrix, self.pixelsize

    def ours(self, filename=None):
        areas, matrix, pixelsize = self.arguments()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return accuracy_estimate(areas, matrix, filename, pixelsize)


ABC = {"A": 5000, "B": 30000, "C": 65000}
NAMED = {
    "Togo 2003-2018": Case(
        {"FF": 12590594, "FN": 2509971, "NF": 1637331, "NN": 46599650},
        ["xFxF", "xFxN", "xNxF", "xNxN"],
        [[536, 52, 80, 105], [36, 80, 3, 52], [23, 0, 73, 29], [35, 84, 50, 1175]],
    ),
    "Olofsson 2014": Case(
        {"FN": 200000, "NF": 150000, "FF": 3200000, "NN": 6450000},
        ["FN", "NF", "FF", "NN"],
        [[66, 0, 5, 4], [0, 55, 8, 12], [1, 0, 153, 11], [2, 1, 9, 313]],
    ),
    "one sample": Case(ABC, list("ABC"), [[1, 0, 0], [2, 40, 8], [1, 9, 90]]),
    "area and no sample": Case(ABC, list("ABC"), [[0, 0, 0], [2, 40, 8], [1, 9, 90]]),
    "not in the matrix": Case(ABC, list("BC"), [[40, 8], [9, 90]]),
    "samples and no area": Case(ABC | {"A": 0}, list("ABC"), [[9, 1, 0], [2, 40, 8], [1, 9, 90]]),
    "never in the reference": Case(ABC, list("ABC"), [[0, 7, 3], [0, 40, 8], [0, 9, 90]]),
    "areas in another order": Case(
        dict(reversed(ABC.items())), list("ABC"), [[9, 1, 0], [2, 40, 8], [1, 9, 90]]
    ),
    "a perfect map": Case(ABC, list("ABC"), [[10, 0, 0], [0, 10, 0], [0, 0, 10]]),
    "all in one class": Case({"A": 10, "B": 0}, list("AB"), [[10, 0], [0, 0]]),
    "billions of pixels": Case({"A": 9e10, "B": 7e12}, list("AB"), [[48, 2], [3, 997]], 0.01),
    "a formula as a label": Case({"=A1": 100, "B": 900}, ["=A1", "B"], [[8, 2], [1, 9]]),
}


def random_case(seed):
    """Round areas and sample sizes make rounding ties; some rows have one sample, or none."""
    rng = random.Random(seed)
    size = rng.choice([2, 2, 3, 3, 4, 4, 5, 8, 12])
    classes = [chr(65 + at) for at in range(size)]
    if rng.random() < 0.6:
        whole = rng.choice([20, 40, 100, 200, 1000])
        cuts = [0, *sorted(rng.randint(0, whole) for _ in classes[1:]), whole]
        scale = rng.choice([1, 50, 1000])
        areas = [(cuts[at + 1] - cuts[at]) * scale for at in range(size)]
    else:
        areas = [rng.randint(1, 10 ** rng.randint(2, 9)) for _ in classes]
    counts = []
    for row in range(size):
        usual = rng.choice([2, 4, 8, 10, 16, 20, 40, 50, 80, 100, 200, 400, rng.randint(2, 700)])
        units = usual if row == 0 else rng.choices([usual, 0, 1], [18, 1, 1])[0]
        odds = [rng.choice([0, 1, 3]) + 8 * (column == row) for column in range(size)]
        drawn = rng.choices(range(size), odds, k=units)
        counts.append([drawn.count(column) for column in range(size)])
    pixelsize = rng.choice([0.09, 0.09, 0.01, 1.0, 6.25])
    return Case(dict(zip(classes, areas, strict=True)), classes, counts, pixelsize)
