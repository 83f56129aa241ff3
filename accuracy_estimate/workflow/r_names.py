"""Accept an argument under R's name, or under the name that the other functions use."""

from typing import Any

from accuracy_estimate.errors import InputError


def under_either_name(**values: Any) -> Any:
    """Return the value of an argument that has two names. Pass the usual name first, then R's."""
    (usual, value), (r_name, r_value) = values.items()
    if value is not None and r_value is not None:
        raise InputError.of("given_under_both_names", option=usual, r_name=r_name)
    return r_value if value is None else value
