"""R's sums and rounding, on which the last digit of its tables depends."""

import math
import sys
from collections.abc import Iterable

_LONG_DOUBLE_BITS = 64
_SCALE_BITS = 1074  # every double is a whole multiple of 2**-1074


def r_sum(values: Iterable[float], *, skip_nan: bool = False) -> float:
    """Add as R does on x86: left to right, rounding each step to a 64-bit significand.

    Integers stand in for the long double, which numpy lacks on Windows and on ARM.
    """
    terms = [float(v) for v in values if v != 0 and not (skip_nan and math.isnan(v))]
    if not all(map(math.isfinite, terms)):
        return sum(terms)
    total = 0
    for term in terms:
        numerator, denominator = term.as_integer_ratio()
        total += numerator << (_SCALE_BITS + 1 - denominator.bit_length())
        excess = total.bit_length() - _LONG_DOUBLE_BITS
        if excess > 0:
            odd = (total >> excess) & 1
            total = (total + (1 << (excess - 1)) - 1 + odd) >> excess << excess
    return total / (1 << _SCALE_BITS)


def r_round(value: float, digits: int = 3) -> float:
    """Round to the nearer decimal number, as R 4 does. A tie goes to the even last digit.

    The two distances are computed in floating point, so 0.0055 gives 0.005 and 0.0085 gives 0.009.
    A value that would keep more than 15 significant digits is returned as it is.
    """
    if value == 0 or not math.isfinite(value):
        return float(value)
    size = abs(float(value))
    if digits + (math.frexp(size)[1] - 0.5) * math.log10(2) > sys.float_info.dig:
        return float(value)
    scale = 10.0**digits
    steps = math.floor(size * scale)
    below, above = steps / scale, math.ceil(size * scale) / scale
    down, up = size - below, above - size
    return math.copysign(below if down < up or (down == up and steps % 2 == 0) else above, value)
