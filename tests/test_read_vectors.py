"""KML, KMZ, zipped shapefiles, and R's row names.

The data are synthetic. Of 10 plots mapped as `forêt` (100 ha), 8 are forest; of 10 mapped as
`savane` (900 ha), 1 is. So the forest is 100 * 0.8 + 900 * 0.1 = 170 ha.
"""

import io
import shutil
import sqlite3
import subprocess
import zipfile
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely

from accuracy_estimate import InputError, assess
from accuracy_estimate.notices import Notices
from accuracy_estimate.readers import limits
from accuracy_estimate.readers.options import Options
from accuracy_estimate.readers.zones import read_zones
from tests.helpers import write_map

pytestmark = pytest.mark.filterwarnings("ignore::accuracy_estimate.AccuracyWarning")

PAIRS = [("forêt", "forêt")] * 8 + [("forêt", "savane")] * 2
PAIRS += [("savane", "forêt")] + [("savane", "savane")] * 9
POINT = "<Point><coordinates>{n}.5, 0.5,0</coordinates></Point>"
SQUARE = (
    "<Polygon><outerBoundaryIs><LinearRing><coordinates>{n}.4,0.4 {n}.6,0.4 {n}.6,0.6 {n}.4,0.6 "
    "{n}.4,0.4</coordinates></LinearRing></outerBoundaryIs></Polygon>"
)
DATA = (
    '<ExtendedData><Data name="carte"><value>{map}</value></Data>'
    '<Data name="reference"><value>{ref}</value></Data></ExtendedData>'
)
HTML = (
    "<description><![CDATA[<table><tr><td>Placette</td></tr><tr><td><table><tr><td>carte</td>"
    "<td>{map}</td></tr><tr><td>reference</td><td><b>{ref}</b></td></tr></table></td></tr>"
    "</table>]]></description>"
)
LINES = "<description>carte: {map}&lt;br&gt;reference = {ref}</description>"


def folder(body, name="P{n}", start=0, end=20):
    mark = f"<Placemark><name>{name}</name>{body}</Placemark>"
    marks = [mark.format(n=n, map=m, ref=r) for n, (m, r) in enumerate(PAIRS)]
    return f"<Folder><name>lot {start}</name>{''.join(marks[start:end])}</Folder>"


def kml(body, prolog=""):
    text = f'{prolog}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'
    return text.encode()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return io.BytesIO(buffer.getvalue())


def forest(samples, **options):
    result = assess(samples=samples, areas={"forêt": 100, "savane": 900}, **options)
    assert any(key == "forêt" for key in result.to_dict()["classes"])
    return result.to_dict()["classes"]["forêt"]["area"]["estimate"]


def write_layer(path, encoding=None):
    points = shapely.to_wkb(shapely.points(np.arange(20), 0))
    columns = [np.array(column, dtype=object) for column in zip(*PAIRS, strict=True)]
    details = {"geometry_type": "Point", "crs": "EPSG:4326", "encoding": encoding}
    pyogrio.raw.write(path, points, columns, ["carte", "reference"], **details)
    return {part.suffix: part.read_bytes() for part in path.parent.glob(f"{path.stem}.*")}


@pytest.mark.parametrize(
    "body",
    [
        folder(DATA + POINT),
        folder(HTML + SQUARE),
        folder(LINES + f"<MultiGeometry>{POINT}{SQUARE}</MultiGeometry>"),
        folder(DATA + POINT, end=9) + folder(DATA + POINT, start=9),
        folder(DATA + POINT) + folder(DATA + SQUARE, name="carré {n}"),
    ],
    ids=["data", "html", "lines", "folders", "points and squares"],
)
def test_kml_and_kmz(body):
    assert forest(io.BytesIO(kml(body))) == pytest.approx(170)
    assert forest(zipped({"doc.kml": kml(body), "files/icon.png": b"x"})) == pytest.approx(170)


def test_a_placemark_is_named_by_its_label():
    body = folder("<description>carte: {map}</description>" + POINT, name="{ref}")
    assert forest(io.BytesIO(kml(body)), reference_column="name") == pytest.approx(170)


def test_zones_from_kmz():
    zones = read_zones(zipped({"doc.kml": kml(folder(SQUARE, end=2))}), Options(), Notices())
    assert zones.names == ["P0", "P1"]
    assert shapely.area(shapely.from_wkb(zones.geometry)) == pytest.approx([0.04, 0.04])


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (
            kml("<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"),
            "kml_no_placemarks",
        ),
        (kml(folder(POINT, "&e;"), '<!DOCTYPE kml [<!ENTITY e SYSTEM "e.txt">]>'), "kml_doctype"),
        (kml(folder(DATA + POINT))[:-30], "kml_unreadable"),
        (b'{"crs": {"type": "link", "properties": {"href": "crs.txt"}}}', "layer_links"),
    ],
    ids=["link", "entity", "cut short", "linked crs"],
)
def test_refusals(content, key):
    with pytest.raises(InputError) as caught:
        forest(io.BytesIO(content))
    assert caught.value.problems[0].key == key


def test_the_limit_holds_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "FILE_MB", 1)
    with pytest.raises(InputError, match="once unpacked"):
        forest(zipped({"doc.kml": kml(" " * 2**20)}))


def test_zipped_shapefiles(tmp_path):
    parts = write_layer(tmp_path / "p.shp")
    members = {f"étude/a{suffix.upper()}": content for suffix, content in parts.items()}
    members["__MACOSX/étude/._a.shp"] = b"\0\5"
    assert forest(zipped(members)) == pytest.approx(170)
    members |= {f"b{suffix}": content for suffix, content in parts.items()}
    with pytest.raises(InputError) as caught:
        forest(zipped(members))
    assert list(caught.value.problems[0].choices) == ["a", "b"]
    assert forest(zipped(members), sheet="b") == pytest.approx(170)


@pytest.mark.parametrize(("written", "given"), [("UTF-8", None), ("CP850", "cp850")])
def test_a_shapefile_that_declares_no_encoding(tmp_path, written, given):
    write_layer(tmp_path / "p.shp", written)
    (tmp_path / "p.cpg").unlink()
    assert forest(tmp_path / "p.shp", encoding=given) == pytest.approx(170)


@pytest.mark.parametrize("name", ["p.shp", "p.gpkg", "p.geojson"])
def test_a_folder_with_an_exclamation_mark(tmp_path, name):
    (tmp_path / "a").mkdir()
    write_layer(tmp_path / "a" / name)
    assert forest((tmp_path / "a").rename(tmp_path / "!final") / name) == pytest.approx(170)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R writes the files")
def test_integer_row_names_are_labels(tmp_path):
    script = (
        'saveRDS(data.frame(X5=c(2,9), X30=c(8,1), row.names=c(30L,5L)), "m.rds");'
        'saveRDS(data.frame(area_ha=c(900,100), row.names=c(5L,30L)), "a.rds")'
    )
    (tmp_path / "write.R").write_text(script)  # Windows would drop the quotes of an argument
    subprocess.run(["Rscript", "write.R"], cwd=tmp_path, check=True)
    result = assess(matrix=tmp_path / "m.rds", areas=tmp_path / "a.rds")
    assert result.to_dict()["classes"]["30"]["area"]["estimate"] == pytest.approx(170)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.filterwarnings("ignore::accuracy_estimate.AccuracyWarning")
def test_metres_in_a_geopackage_whose_crs_is_undefined_degrees():
    write_map("map.tif", [[1, 2]])  # pixels of 30 m, from x = 500,000
    points = shapely.points([500_005, 500_015, 500_035, 500_045], [899_990] * 4)
    pyogrio.raw.write(
        "plots.gpkg",
        shapely.to_wkb(points),
        [np.array([1, 2, 2, 2])],
        ["ref"],
        geometry_type="Point",
    )
    with closing(sqlite3.connect("plots.gpkg")) as database, database:
        for table in ("gpkg_contents", "gpkg_geometry_columns"):
            database.execute(f"UPDATE {table} SET srs_id = 0")  # as GDAL 3.8 writes it
    assert assess("plots.gpkg", map="map.tif").counts.to_numpy().tolist() == [[1, 1], [0, 2]]
