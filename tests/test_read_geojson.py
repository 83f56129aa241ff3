"""GeoJSON files that were edited by hand: wrong feature types, and Notepad's encodings.

The data are synthetic: three zones, whose names the tests expect to read back.
"""

import codecs
import io
import json

import pytest

from accuracy_estimate import InputError
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.zones import read_zones

NAMES = ["Forêt", "Savane", "Côte"]


def feature(name):
    square = {"type": "Polygon", "coordinates": [[[0, 0], [0.5, 0], [1, 1], [0, 1], [0, 0]]]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": square}


def collection(features, **others):
    content = {"type": "FeatureCollection", **others, "features": features, "bbox": [0, 0, 1, 1]}
    return json.dumps(content, ensure_ascii=False, indent=1)


def zone_names(content):
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    return read_zones(file, Options(), Notices()).names


def refusal(content):
    with pytest.raises(InputError) as caught:
        zone_names(content)
    (problem,) = caught.value.problems
    return problem


@pytest.mark.parametrize(
    "member",
    [
        {key: value for key, value in feature("Savane").items() if key != "type"},
        feature("Savane") | {"type": "Featur"},
        feature("Savane") | {"type": "feature"},
        feature("Savane")["geometry"],
        None,
    ],
    ids=["missing", "misspelt", "lower case", "bare geometry", "null"],
)
def test_a_feature_with_a_wrong_type_is_refused_with_its_position(tmp_path, member):
    path = tmp_path / "zones.geojson"
    path.write_bytes(collection([feature("Forêt"), member, feature("Côte")]).encode())
    problem = refusal(path)
    assert problem.key == "geojson_wrong_type_at"
    assert '"features": 2)' in problem


def test_invalid_json_that_gdal_accepts_is_read_and_checked():
    content = collection(list(map(feature, NAMES))).encode().replace(b"0.5", b".5")
    assert zone_names(content) == NAMES
    assert "(1 of 3)" in refusal(content.replace(b'"Feature"', b'"Featur"', 1))


def test_a_sequence_of_features_is_read_and_checked():
    lines = [json.dumps(feature(name)) for name in NAMES]
    assert zone_names("\n".join(lines).encode()) == NAMES
    lines[2] = lines[2].replace("Feature", "Featur")
    assert "(1 of 3)" in refusal("\n".join(lines).encode())


def test_punctuation_in_names_and_other_lists_are_not_counted_as_features():
    names = ['a"}},{,', "b\\", '}},,"features": [1, 2']
    text = collection(list(map(feature, names)), metadata={"features": [1, 2, 3, 4]})
    assert zone_names(text.encode()) == names


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_the_unicode_encodings_of_notepad_are_read_and_checked(tmp_path, mark, encoding):
    text = collection(list(map(feature, NAMES)))
    path = tmp_path / "zones.geojson"
    path.write_bytes(mark + text.encode(encoding))
    assert zone_names(path) == NAMES
    assert zone_names(path.read_bytes()) == NAMES
    misspelt = text.replace('"Feature"', '"Featur"', 1)
    assert refusal(mark + misspelt.encode(encoding)).key == "geojson_wrong_type_at"


def test_windows_1252_is_refused_with_the_line_of_the_first_accent():
    text = '{"type": "FeatureCollection",\n"features": [\n'
    text += json.dumps(feature("Forêt"), ensure_ascii=False) + "]}"
    problem = refusal(text.encode("cp1252"))
    assert problem.key == "geojson_not_utf8"
    assert "line 3 " in problem
