"""Metadata tags that describe the codes of the maps that we write, for later commands to read."""

import json
from collections.abc import Mapping
from typing import Any

from accuracy_estimate.errors import MapError
from accuracy_estimate.labels import label, map_code
from accuracy_estimate.messages import flag
from accuracy_estimate.raster.maps import Layer, Stack

BUFFERS = "BUFFER_STRATA"
LABELS = "CLASS_LABELS"


def _by_code(layer: Layer, tag: str, kind: type) -> dict[int, Any]:
    try:
        return {int(code): kind(v) for code, v in json.loads(layer.tags.get(tag, "{}")).items()}
    except (ValueError, TypeError, AttributeError):
        raise MapError.of("map_tag_damaged", source=layer.name, tag=tag) from None


def write_tag(dataset: Any, tag: str, by_code: Mapping[int, Any]) -> None:
    """Write the tag BUFFERS or LABELS to a map, unless `by_code` is empty."""
    if by_code:
        dataset.update_tags(**{tag: json.dumps(by_code)})


def buffer_classes(layer: Layer) -> dict[int, int]:
    """The map class of each buffer stratum in a map that `buffer` wrote."""
    return _by_code(layer, BUFFERS, int)


def code_labels(stack: Stack) -> dict[int, str]:
    """Return the labels of a transition map that differ from their codes, such as `01`."""
    return _by_code(stack.layers[0], LABELS, str) if len(stack.layers) == 1 else {}


def code_of(stack: Stack, name: object, option: str) -> int:
    """The code of a class that was given to `option` by its label or by its code."""
    codes = {text: code for code, text in code_labels(stack).items()}
    return codes[label(name)] if label(name) in codes else map_code(name, flag(option))
