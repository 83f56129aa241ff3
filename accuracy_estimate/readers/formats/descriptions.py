"""The fields that a placemark's description holds, as an HTML table or as `name: value` lines."""

import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, tostring

_NAMED_VALUE = re.compile(r"([^:=]{1,60})[:=](?!//)(.*)")
_NO_VALUE = "<Null>"  # as ArcGIS writes it


class _Description(HTMLParser):
    """Collect the rows of the innermost HTML tables, and the text outside the tables."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.headings: set[int] = set()  # the rows that have only <th> cells
        self.text = ""
        self.within = ""

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "tr":
            self.headings.add(len(self.rows))
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self.within = "cell"
            if tag == "td":
                self.headings.discard(len(self.rows) - 1)
        elif tag in ("script", "style"):
            self.within = "code"
        elif tag in ("br", "p", "div", "li"):
            self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table", "script", "style"):
            self.within = ""

    def handle_data(self, data: str) -> None:
        if self.within == "cell" and self.rows[-1]:
            self.rows[-1][-1] += data
        elif not self.within:
            self.text += data


def described_fields(description: Element | None) -> dict[str, str]:
    """The named values in a description. Any other text is the field `description`."""
    if description is None:
        return {}
    parser = _Description()
    parser.feed(description.text or "")
    for child in description:  # HTML that was written without CDATA
        parser.feed(tostring(child, encoding="unicode"))
    parser.close()

    if len(parser.rows) == 2 and parser.headings == {0} and len(parser.rows[0]) > 1:
        pairs = list(zip(*parser.rows, strict=False))
    else:
        rows = [row for index, row in enumerate(parser.rows) if index not in parser.headings]
        pairs = [(row[0], row[1]) for row in rows if len(row) == 2]
    free_text = []
    for line in parser.text.splitlines():
        if named_value := _NAMED_VALUE.fullmatch(line.strip()):
            pairs.append((named_value[1], named_value[2]))
        elif line.strip():
            free_text.append(line.strip())
    if free_text:
        pairs.append(("description", " ".join(free_text)))
    return {
        name.strip().rstrip(": "): "" if value.strip() == _NO_VALUE else value.strip()
        for name, value in pairs
    }
