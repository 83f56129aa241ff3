"""Units drawn with equal inclusion probabilities from the whole map."""

from accuracy_estimate.designs.base import SamplingDesign


class Simple(SamplingDesign):
    """A simple random sample: the mean p, with variance p(1 − p)/(n − 1).

    Cochran (1977), Sampling Techniques, chapter 3.
    """

    name = "simple"
    also_analysed_as = ("post-stratified", "regression")


class Systematic(Simple):
    """A grid with a random start.

    It uses the variance of a simple random sample, which is usually too large for a grid.

    Cochran (1977), Sampling Techniques, section 8.11.
    """

    name = "systematic"
