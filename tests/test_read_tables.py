"""Matrices and areas as users save them. An ordinary file gives exactly the clean file's result."""

import csv
import gzip
import io
import random
import unicodedata
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from accuracy_estimate import InputError, accuracy_estimate, assess
from accuracy_estimate.readers import limits
from tests.helpers import EXAMPLES, ignore_warnings, write, write_book

pytestmark = ignore_warnings

AREAS = {"Forêt": 1133153, "Autre": 12590594}
COUNTS = [[1200, 30], [0, 45]]
MATRIX = pd.DataFrame(COUNTS, list(AREAS), list(AREAS))


def assert_clean(found):
    assert found.PREDICTED_PX.to_dict() == AREAS
    assert found.ERROR_MATRIX.to_dict() == MATRIX.to_dict()


@pytest.mark.parametrize(
    "text",
    [
        '"","Forêt","Autre"\n"Forêt",1200,30\n"Autre",0,45\n',
        '"Forêt" "Autre"\n"Forêt" 1200 30\n"Autre" 0 45\n',
        "Matrice de confusion 2018\n\n;Forêt;Autre;\nForêt;1 200;30;\n;;;\nAutre;;45;\n",
        "Carte \\ Référence;FORÊT ; autre;Total\nForêt;1.200;30;1.230\n"
        "Autre;-;45;45\nTotal;1.200;75;1.275\n",
        ",,Reference,\n,,Forêt,Autre\nMap,Forêt,1200,30\n,Autre,0,45\n",
        "Reference \\ Map,Forêt,Autre\nForêt,1200,0\nAutre,30,45\n",
        ",pred_Forêt,pred_Autre\ntrue_Forêt,1200,0\ntrue_Autre,30,45\n",
        '"","Prediction","Reference","Freq"\n"1",Forêt,Forêt,1200\n"2",Forêt,Autre,30\n"3",Autre,Autre,45\n',
        "referencia\tmapa\tn\rForêt\tForêt\t1.2e3\rAutre\tForêt\t30.0\rAutre\tAutre\t45\r",
        ",Forêt,Autre,UA\nForêt,1200,30,0.98\nAutre,0,45,1\nPA,1,0.6,\n\nSource: our survey\n",
        unicodedata.normalize("NFD", ",Forêt,Autre\nForêt,1200,30\nAutre,0,45"),
        "sep=;\n;Forêt;Autre\nForêt;1200;30\nAutre;0;45",
        ",Forêt,Autre\nForêt,1.200E+03,3.000E+01\nAutre,0,4.500E+01",
        ",Forêt,Autre,Remarques\nForêt,1200,30,revu en 2019\nAutre,0,45,",
    ],
)
def test_matrices(text):
    assert_clean(accuracy_estimate(AREAS, write("m.csv", text)))


@pytest.mark.parametrize(
    "text",
    [
        "Forêt,1133153\nAutre,12590594",
        "Forêt,Autre\n1133153,12590594",
        "Classe;Forêt;Autre;Total\nPixels;1 133 153;12\u202f590\u202f594;13\u00a0723\u00a0747",
        "Superficies du Togo\n\nclase;píxeles\nforêt;1’133’153\nAUTRE;12'590'594\nTotal;13'723'747",
        'class,pixels\nForêt,"1,133,153"\nAutre,"12,590,594"',
        "classe;nombre de pixels\nForêt;1.133.153,0\nAutre;1,2590594E7",
        ",map_code,map_area,map_edited_class\n0,1,1133153,Forêt\n1,2,12590594,Autre",
        'system:index,area,class,.geo\n0,"[1133153, 1.2590594E7]","[Forêt, Autre]",',
        'system:index,groups,.geo\n0,"[{class=Forêt, sum=1133153}, {class=Autre, sum=12590594}]",',
        "system:index,class,sum,.geo\n0,Forêt,1133153,{}\n1,Autre,12590594,{}",
        '"","x"\n"Forêt",1133153\n"Autre",12590594',
        '"","Var1","Freq"\n"1","Forêt",1133153\n"2","Autre",12590594',
    ],
)
def test_areas(text):
    assert_clean(accuracy_estimate(write("a.csv", text), MATRIX))


@pytest.mark.parametrize(
    ("header", "hectares"),
    [
        ("area_ha", 1),
        ("Superficie (ha)", 1),
        ("Área en hectáreas", 1),
        ("Area_km2", 100),
        ("surface km²", 100),
        ("area_m2", 1e-4),
        ("Area (1000 ha)", 1000),
    ],
)
def test_units_in_headers(header, hectares):
    found = assess(matrix=MATRIX, areas=write("a.csv", f"class;{header}\nForêt;2,5\nAutre;10"))
    assert (found.area_unit, found.mapped_area["Forêt"]) == ("ha", pytest.approx(2.5 * hectares))


def test_areas_beside_the_matrix():
    text = ";Forêt;Autre;Total;{}\nForêt;1200;30;1230;{}\nAutre;;45;45;{}\nTotal;1200;75;1275;"
    assert_clean(accuracy_estimate(None, write("m.csv", text.format("Pixels", *AREAS.values()))))
    found = assess(matrix=write("w.csv", text.format("Wh", "0,551", "0,449")))
    assert (found.area_unit, found.mapped_area["Forêt"]) == ("share", 0.551)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (",A,B\nA,9,1\nB,2,8\nPatches < 5 ha,3,4", "read as areas"),
        (",A,B,Mapped area 2018 (ha)\nA,9,1,50\nB,2,8,60", None),
        (",A,B\nA,,1\nB,2,8", "blank cells in row(s) 2"),
        (",A,B\nA,9,\nB,0,8", "blank cells in row(s) 2"),
        (",A,B\nA,9,\nB,2,8", None),
    ],
)
def test_a_doubtful_matrix_is_warned_of(text, warning):
    found = accuracy_estimate({"A": 50, "B": 60}, write("m.csv", text))
    assert any(warning in said for said in found.warnings) if warning else not found.warnings


def test_a_stratum_named_after_omissions_is_counted():
    write("m.csv", ",A,B\nA,9,1\nB,2,8\nOmission buffer,3,4")
    assert assess(matrix="m.csv", areas={"A": 5, "B": 6, "Omission buffer": 1}).sample_size == 27


def test_labels_are_text():
    write("m.csv", '"","X1","X013","NA"\n"1.0",5,1,0\n"013",0,5,1\n"NA",1,0,5')
    found = accuracy_estimate(write("a.csv", "class,pixels\nNA,3\n013,2\n1,1"), "m.csv")
    assert found.PREDICTED_PX.to_dict() == {"1": 1, "013": 2, "NA": 3}


def test_workbooks(cli):
    matrix = [
        ["Tableau 3"],
        [],
        [None, None, *AREAS],
        *([None, n, *row] for n, row in zip(AREAS, COUNTS, strict=True)),
    ]
    write_book(
        "b.xlsx",
        Notes=[["Read me"]],
        Résultats=matrix,
        Tailles=[["classe", "pixels"], *map(list, AREAS.items())],
    )
    assert_clean(accuracy_estimate("b.xlsx", "b.xlsx", areas_sheet="tailles"))
    write_book("two.xlsx", a=matrix, b=matrix)
    cli("estimate --matrix two.xlsx --areas b.xlsx").refused("'a', 'b'", "--sheet")
    cli("estimate --matrix two.xlsx --sheet c --areas b.xlsx").refused("no sheet", "'c'")
    assert_clean(accuracy_estimate(AREAS, "two.xlsx", sheet="b"))
    book = openpyxl.load_workbook("two.xlsx")
    book["a"]["D4"] = "=10+20"  # openpyxl saves no result with it
    book.save("two.xlsx")
    cli("estimate --matrix two.xlsx --sheet a --areas b.xlsx").refused("row 4", "=10+20")


def test_what_r_and_openxlsx_wrote():
    areas, folder = {"11": 1, "13": 1, "31": 1, "33": 1}, EXAMPLES / "synthetic"
    plots = pd.read_csv(folder / "synthetic_plots.csv")
    kept = (
        plots["stratum"].isin([111, 131]) & (plots[["lc_2003", "lc_2018"]] == "forest").all(axis=1)
    ).sum()
    for suffix in ("RData", "xlsx"):
        found = accuracy_estimate(
            areas, folder / f"ConfTab_synthetic.{suffix}", sheet="MAP_VAL.03.18c"
        )
        assert (found.ERROR_MATRIX["11"]["11"], found.ERROR_MATRIX.sum().sum()) == (
            kept,
            len(plots),
        )


def test_r_objects(r):
    r.r(
        """function(folder) {
          k <- c("For\\u00eat", "Autre"); at <- function(name) file.path(folder, name)
          m <- matrix(c(1200, 0, 30, 45), 2, dimnames = list(k, k))
          px <- setNames(c(1133153, 12590594), k); helper <- function(x) x
          turned <- as.table(t(m)); names(dimnames(turned)) <- c("Reference", "Prediction")
          long <- as.data.frame(turned)
          saveRDS(m, at("m.rds")); saveRDS(px, at("px.rds"), compress = "xz")
          saveRDS(turned, at("turned.rds"), version = 2); saveRDS(long, at("long.rds"))
          saveRDS(long[rep(1:4, long$Freq), 1:2], at("plots.rds"))
          save(m, px, helper, file = at("all.RData"))
        }"""
    )(str(Path.cwd()))
    for name in ("m.rds", "turned.rds", "long.rds"):
        assert_clean(accuracy_estimate("px.rds", name))
    assert_clean(accuracy_estimate("px.rds", samples="plots.rds"))
    assert_clean(accuracy_estimate("all.RData", "all.RData", sheet="m", areas_sheet="px"))


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        (
            "areas",
            "class;area\nForêt;1,234\nAutre;5,678",
            ["row 2, class 'Forêt'", "'1,234'", "--decimal"],
        ),
        ("areas", "class;area\nForêt;1,5\nAutre;2.5", ["decimal mark"]),
        ("areas", "class,area\nForêt,1,5\nAutre,2,5", ["row 2 has more cells"]),
        (
            "areas",
            "class,area\nForêt,12 ha\nAutre,\n",
            ["2 problems", "'12 ha'", "row 3, class 'Autre'"],
        ),
        ("areas", "class,area\nForêt,10\nAutre,20\nTotal,35", ["row 4", "'35' is not the sum"]),
        ("areas", "class,area_2003,area_2018\nForêt,1,2\nAutre,3,4", ["--area-column"]),
        ("areas", "class,Wh\nForêt,0.5\nAutre,0.3", ["add up to 0.8"]),
        ("areas", "class,area\nForêt,inf\nAutre,1e999", ["not a number"]),
        ("areas", "class,area\n", ["no rows"]),
        ("areas", "", ["empty"]),
        ("areas", "\0\1\2\3 binary \xff", ["not readable text"]),
        ("matrix", ",Forêt,Autre,Total\nForêt,1,2,4\nAutre,3,4,7", ["row 2", "'4' is not the sum"]),
        ("matrix", ",Forêt,Autre\nForêt,1\nAutre,3,4", ["row 2", "missing"]),
        ("matrix", "1,2\n3,4", ["no error matrix found"]),
        ("matrix", "map,ref\nForêt,Forêt\nAutre,Autre", ["--samples"]),
        ("matrix", ',Forêt,Autre\n"Forêt,1,2\nAutre,3,4\n', ["quote"]),
    ],
)
def test_wrong_files_get_one_message(cli, option, text, words):
    files = {"areas": write("a.csv", "Forêt,1\nAutre,2"), "matrix": write("m.csv", MATRIX.to_csv())}
    files[option] = write("wrong.csv", text)
    cli("estimate --areas {areas} --matrix {matrix}".format(**files)).refused("wrong.csv", *words)


def test_a_flag_settles_what_is_ambiguous():
    write("a.csv", "class;pixels\nForêt;1,234\nAutre;5,678")
    assert accuracy_estimate("a.csv", MATRIX, decimal="point").PREDICTED_PX["Forêt"] == 1234
    assert accuracy_estimate("a.csv", MATRIX, decimal="comma").PREDICTED_PX["Forêt"] == 1.234
    write("a.csv", "class;pixels\nForêt;1,234\nAutre;5,6")
    assert accuracy_estimate("a.csv", MATRIX).PREDICTED_PX["Forêt"] == 1.234


@pytest.mark.parametrize(
    "name", ["x.xlsx", "x.RData", "x.rds", "x.gpkg", "x.shp", "x.geojson", "x.ods"]
)
def test_damaged_files(cli, name):
    cli("assess --samples", write(name, "PK\3\4 this is not what its name says")).refused(name)


def test_limits(cli, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_MB", 1)
    monkeypatch.setattr(limits, "UNPACKED_R_MB", 1)
    monkeypatch.setattr(limits, "FILE_MB", 1)
    with zipfile.ZipFile(write_book("big.xlsx", a=[[1]]), "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("padding", bytes(2**21))
    Path("big.rds").write_bytes(gzip.compress(bytes(2**21)))
    for name in ("big.xlsx", "big.rds", write("big.csv", "a,b\n" * 2**19)):
        cli("assess --samples", name).refused(name, "limit of 1 MB")
    cli("assess --samples", write("wide.csv", "a," * 5000)).refused("2,000 columns")
    with pytest.raises(InputError, match="over the limit of 500"):
        accuracy_estimate(AREAS, pd.DataFrame({"map": range(9999), "ref": range(9999), "n": 1}))


def in_a_random_dialect(rng, name, rows):
    delimiter = rng.choice(",;\t")
    decimal, thousands = rng.choice(
        [
            (".", ""),
            (".", ","),
            (".", " "),
            (".", "'"),
            (",", ""),
            (",", "."),
            (",", "\u00a0"),
            (",", "’"),
        ]
    )

    if thousands == "." and delimiter == ",":  # then 1.055 is rightly refused as ambiguous
        delimiter = ";"

    def written(cell):
        if isinstance(cell, str):
            return " " * rng.randint(0, 1) + cell + " " * rng.randint(0, 1)
        text = f"{cell:,}" if isinstance(cell, int) else f"{cell:,.2f}"
        return text.translate({ord(","): thousands, ord("."): decimal})

    margin = [""] * rng.randint(0, 2)
    lines = [["Résultats de la validation"], []] * rng.randint(0, 1)
    for row in rows:
        lines += [[*margin, *map(written, row), *margin], *[[]] * (rng.random() < 0.15)]
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        text, delimiter=delimiter, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n", "\r"])
    ).writerows(lines)
    return write(
        name, text.getvalue(), rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    )


@pytest.mark.parametrize("seed", range(120))
def test_random_dialects(seed):
    rng = random.Random(seed)
    pool = rng.choice(
        [
            ["Forêt dense", "Pérdida", "Eau, rivières", "NA", "None", "Zone d'habitat"],
            ["0", "1", "013", "12", "7"],
        ]
    )
    classes = rng.sample(pool, rng.randint(2, 5))
    counts = [[rng.randint(2, 400) for _ in classes] for _ in classes]
    areas = {name: rng.randint(1, 10**9) / 4 for name in classes}
    total = rng.random() < 0.5
    matrix = [[rng.choice(["", "carte", "Map \\ Reference"]), *classes, *["Total"] * total]]
    matrix += [[name, *row, *[sum(row)] * total] for name, row in zip(classes, counts, strict=True)]
    sizes = [["Classe", "Superficie (ha)"], *rng.sample(list(areas.items()), len(areas))]
    sizes += [["Total", sum(areas.values())]] * total
    plots = [["id", "Mapa", "Référence"]] + [
        [at + 1, rng.choice(classes), rng.choice(classes)] for at in range(200)
    ]
    in_a_random_dialect(rng, "a.txt", sizes)
    found = accuracy_estimate("a.txt", in_a_random_dialect(rng, "m.csv", matrix))
    assert (found.PREDICTED_PX.to_dict(), found.ERROR_MATRIX.to_numpy().tolist()) == (areas, counts)
    found = assess(in_a_random_dialect(rng, "p.tsv", plots), "a.txt")
    assert found.counts[classes[1]][classes[0]] == sum(row[1:] == classes[:2] for row in plots)
