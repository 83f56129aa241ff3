"""Analysing a sample or a matrix on the page."""

import csv
import html
import inspect
import io
import os
import re
import shlex
from pathlib import Path

import pytest

from accuracy_estimate import assess
from accuracy_estimate.cli import main
from accuracy_estimate.readers.options import Reading
from accuracy_estimate.web.jobs.analyse import JOB
from tests.helpers import ROOT, write, write_book

pytestmark = pytest.mark.filterwarnings("ignore::accuracy_estimate.AccuracyWarning")
OLOFSSON = ROOT / "examples" / "olofsson2014"
# Counted by hand: the area of A is 100 × 3/4 + 300 × 1/4 = 150 ha.
PLOTS = "map,reference\n" + "A,A\n" * 3 + "A,B\n" + "B,B\n" * 3 + "B,A\n"
AREAS = "class,area_ha\nA,100\nB,300\n"


class Tab:
    """One piece of work, through Flask's client."""

    def __init__(self, client, **form):
        self.client = client
        self.address = client.post("/new/analyse", data=form).location.partition("#")[0]
        self.work = client.application.config["WORKS"][self.address.rpartition("/")[2]]

    def send(self, **form):
        self.client.post(self.address, data=form)
        self.work.wait(60)
        response = self.client.get(self.address)
        assert response.status_code == 200
        return response.text

    def area(self, name, step="read"):
        return self.work.outcomes[step].result.area.loc[name, "estimate"]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files(plots=PLOTS, areas=AREAS):
    write("plots.csv", plots)
    write("areas.csv", areas)
    return {"samples": "plots.csv", "areas": "areas.csv"}


def repeat(command):
    with pytest.raises(SystemExit, match=r"^0$"):
        main([word.strip('"') for word in shlex.split(command, posix=os.name != "nt")[1:]])


def partners(page, name):
    listed = re.search(f'name="{name}">(.*?)</select>', page, re.DOTALL)[1]
    return re.findall(r'value="([^"]+)"', listed)


def test_from_the_first_screen_to_the_published_figures(page):
    page.locator('form[action="/new/analyse"] button.primary').click()
    for name in ("matrix", "areas"):
        page.fill(f"#field-{name}", str(OLOFSSON / f"{name}.csv"))
        page.locator(f"#field-{name}").blur()
        page.locator("caption", has_text=f"{name}.csv").wait_for()
    page.fill("#field-pixel_size", "0,09")
    page.get_by_label("avec un nombre fixé").check()
    page.get_by_role("button", name="Estimer et rédiger").click()
    with page.expect_download() as download:
        page.locator("a[download]", has_text="estimates.csv").click()
    text = Path(download.value.path()).read_text(encoding="utf-8-sig")
    rows = {(row["quantity"], row["class"]): row for row in csv.DictReader(io.StringIO(text))}
    # Olofsson et al. (2014), section 5.2: 21,158 ± 6,158 ha, with z = 1.96.
    assert float(rows["area", "Deforestation"]["estimate"]) == pytest.approx(21_158, abs=0.5)
    assert 1.96 * float(rows["area", "Deforestation"]["se"]) == pytest.approx(6_158, abs=0.5)
    repeat(page.locator("pre.command").text_content())
    assert Path("estimates.csv").read_text(encoding="utf-8-sig") == text


def test_the_example_runs_and_gives_r_s_workbook_with_its_command(client):
    tab = Tab(client, example="")
    tab.send()
    assert tab.area("Deforestation", "report") == pytest.approx(21_158, abs=0.5)
    assert "r_workbook.xlsx" in tab.send(step="workbook")
    outcome = tab.work.outcomes["workbook"]
    area = outcome.result.CLASSES_ACC.loc["Deforestation", "adj_area"]
    assert area == pytest.approx(21_158, abs=0.5)
    repeat(outcome.command)
    assert Path("r_workbook.xlsx").is_file()


def test_r_s_workbook_is_refused_for_a_design_that_it_would_ignore(client):
    tab = Tab(client)
    assert "It cannot take" in tab.send(**files(), design="simple", step="workbook")
    assert not tab.work.outcomes


def test_every_option_of_assess_is_on_the_page_once(client):
    options = {*inspect.signature(assess).parameters, *Reading.__annotations__}
    options -= {"reading", "lang", "output", "progress"}
    assert {field.name for field in JOB.fields} == options
    tab = Tab(client)
    for page in (tab.send(), tab.send(**files(), step="read")):
        assert {page.count(f'id="field-{name}"') for name in options} == {1}


def test_a_question_is_answered_by_its_button(client):
    tab = Tab(client)
    page = tab.send(**files(), reference_column="referense", step="read")
    answer = html.unescape(re.search(r'name="answer" value="([^"]+)"', page)[1])
    page = tab.send(answer=answer)
    assert tab.area("A") == pytest.approx(150)
    assert re.search(r'name="area_column">\s*<option value="">[^<]*area_ha', page)


def test_labels_are_paired_from_a_list(client):
    tab = Tab(client)
    page = tab.send(**files(areas="class,area_ha\nWood,100\nB,300\n"), step="read")
    assert partners(page, "pair:recode:A") == ["Wood", "B"]
    tab.send(**{"pair:recode:A": "Wood"}, step="read")
    assert tab.area("Wood") == pytest.approx(150)


def test_a_thin_stratum_is_merged_from_a_list(client):
    tab = Tab(client)
    page = tab.send(**files(PLOTS + "C,A\n", AREAS + "C,10\n"), step="read")
    assert partners(page, "pair:merge:C") == ["A", "B"]
    tab.send(**{"pair:merge:C": "A"}, step="read")
    assert tab.area("A") == pytest.approx(160)


def test_a_bad_file_is_a_problem_on_the_page(client):
    Path("plots.xlsx").write_bytes(b"PK\x03\x04" + bytes(range(256)))
    page = Tab(client).send(samples="plots.xlsx", step="read")
    assert re.search(r'role="alert">.*?plots\.xlsx', page, re.DOTALL)
    assert "fault in the program" not in page


def test_labels_stay_text_and_no_address_is_shown(client):
    plots = PLOTS.replace("A", "<script>x</script>").replace("\n", ",ana@example.org\n")
    page = Tab(client).send(**files(plots.replace("ana@example.org", "email", 1)), step="read")
    assert "<td>&lt;script&gt;x" in page
    assert "<script>x" not in page
    assert "example.org" not in page


def test_the_command_repeats_a_report_from_maps_with_several_dates(client):
    folder = ROOT / "examples" / "synthetic"
    tab = Tab(client)
    tab.send(reference_column="lc_2003", **{"add:reference_column": "lc_2018"})
    tab.send(
        samples=str(folder / "synthetic_plots.csv"),
        areas=str(folder / "synthetic_strata.csv"),
        map="\n".join(str(folder / f"synthetic_{year}.tif") for year in (2003, 2018)),
        recode="forest=1\nnon-forest=3",
        sum="Change, both ways=13,31",
        years="15",
        confidence="90 %",
        disputes="yes",
        step="report",
    )
    assert not tab.work.errors
    outcome = tab.work.outcomes["report"]
    assert list(outcome.result.combined.index) == ["Change, both ways"]
    repeat(outcome.command)
    assert Path("estimates.csv").read_bytes() == outcome.files[2].read_bytes()


def test_the_rows_shown_are_those_of_the_sheet_that_was_read(client):
    rows = [line.split(",") for line in PLOTS.splitlines()]
    write_book("book.xlsx", notes=[["Read me"]], plots=rows)
    page = Tab(client).send(samples="book.xlsx", design="simple", step="read")
    assert partners(page, "sheet") == ["notes", "plots"]
    assert '<th scope="col">reference</th>' in page
    assert "Read me" not in page
