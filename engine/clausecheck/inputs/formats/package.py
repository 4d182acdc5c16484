"""What fastexcel does not tell of an .xlsx file: its size, and the cells that are not what they seem."""

import html
import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass, field

from clausecheck.base.errors import InputError

LARGEST_WORKBOOK = 500 * 2**20
"""In bytes, once unpacked."""
MOST_CELLS = 30_000_000
"""From A1 to a sheet's farthest value. A reader holds them all, blank or not."""

_NO_RESULT = "a formula that was never calculated"
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_PREFIX = re.compile(rb"<(/?)\w+:")
_ERROR = re.compile(rb"""t=["']e["'][^>]*(?<!/)>""")
_UNCOMPUTED = re.compile(rb"<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*(?:<v\s*/>\s*|<v></v>\s*)?</c>")
_ZERO = re.compile(rb"<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*<v>0</v>")
_FORMULA = re.compile(rb"<f[ >/]")
_FILLED_ROW = re.compile(rb"""<row\b[^>]*?\br=["'](\d+)""")
_WIDE_CELL = re.compile(rb"""r=["']([A-Z]{2,3})\d+["'][^>]*(?<!/)>""")


@dataclass
class Oddities:
    """Rows and columns count from 0."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    """The number formats that change what a cell says."""
    doubtful_zeros: list[tuple[int, int]] = field(default_factory=list)
    """Formulas whose 0 may be their result, or stand in for it."""
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The first row, the row after the last, and the same of the columns."""


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise self._damaged() from None
        entries = self._zip.infolist()
        if (size := sum(entry.file_size for entry in entries)) > LARGEST_WORKBOOK:
            raise InputError(
                f"{name} is too large: it unpacks to {size // 2**20} MB, and the limit is"
                f" {LARGEST_WORKBOOK // 2**20} MB; save the table as CSV"
            )
        if any(entry.flag_bits & 1 for entry in entries):
            raise InputError(f"{name} is protected by a password; save a copy without one")
        self._parts = {entry.filename.replace("\\", "/").lower(): entry for entry in entries}
        if "xl/workbook.xml" not in self._parts:
            raise InputError(f"{name} is not an Excel workbook of a kind that can be read; save it as .xlsx")
        # Reading a part proves that it is no larger than the package says.
        self._part("xl/sharedstrings.xml")
        links = {
            each.get("Id"): each.get("Target", "")
            for each in self._tags("xl/_rels/workbook.xml.rels", "Relationship")
        }
        sheets = [
            each
            for each in self._tags("xl/workbook.xml", "sheet")
            if "chartsheet" not in links.get(each.get("id"), "")
        ]
        self.hidden = {each.get("name", ""): each.get("state", "visible") != "visible" for each in sheets}
        """By the name of each sheet, in order."""
        self._paths = {
            each.get("name"): posixpath.normpath(posixpath.join("/xl", links.get(each.get("id"), "")))[
                1:
            ].lower()
            for each in sheets
        }
        self._telling_styles = self._find_telling_styles()
        # Excel clears this when it saves. A library sets it, and may store 0 for every result.
        self._awaits_calculation = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in self._tags("xl/workbook.xml", "calcPr")
        )

    def oddities(self, tab: str) -> Oddities:
        xml = self._part(self._paths[tab])
        if b"<sheetData" not in xml:
            raise self._damaged()
        self._check_extent(xml, tab)
        found = Oddities()
        for match in _ERROR.finditer(xml):
            value = re.search(rb"<v>([^<]+)", xml[match.end() : xml.find(b"</c>", match.end())])
            found.faults[self._place(xml, match.start(), tab)] = value[1].decode() if value else "#ERROR"
        for match in _UNCOMPUTED.finditer(xml):
            # A formula that gives an empty text has been computed.
            cell = xml[xml.rfind(b"<c ", 0, match.start()) : match.end()]
            if not (re.match(rb"""[^>]*t=["']str["']""", cell) and b"<v" in cell):
                found.faults[self._place(xml, match.start(), tab)] = _NO_RESULT
        if self._awaits_calculation and (
            zeros := [self._place(xml, m.start(), tab) for m in _ZERO.finditer(xml)]
        ):
            if len(zeros) + len(found.faults) >= len(_FORMULA.findall(xml)):
                found.faults |= dict.fromkeys(zeros, _NO_RESULT)
            else:
                found.doubtful_zeros = zeros
        if styles := b"|".join(b"%d" % each for each in self._telling_styles):
            for match in re.finditer(rb""" s=["'](%b)["'][^>]*(?<!/)>(?=\s*<[vf])""" % styles, xml):
                found.formats[self._place(xml, match.end(), tab)] = self._telling_styles[int(match[1])]
        for corners in re.findall(rb"""<mergeCell ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""", xml):
            left, top, right, bottom = corners
            found.merged.append((int(top) - 1, int(bottom), _column(left), _column(right) + 1))
        return found

    def _check_extent(self, xml: bytes, tab: str) -> None:
        last = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), xml.rfind(b"</f>"))
        row = _FILLED_ROW.match(xml, max(xml.rfind(b"<row", 0, max(last, 0)), 0))
        if row and int(row[1]) * 16384 > MOST_CELLS:
            width = max(map(_column, set(_WIDE_CELL.findall(xml))), default=0) + 1
            if int(row[1]) * width > MOST_CELLS:
                raise InputError(
                    f"{self._name}, sheet {tab} is too large: its values reach row {int(row[1])} and column"
                    f" {width}, and the limit is {MOST_CELLS:,} cells; delete stray ones, or save it as CSV"
                )

    def _find_telling_styles(self) -> dict[int, str]:
        styles = self._part("xl/styles.xml")
        formats = _PERCENT_FORMATS | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in _tags(styles.partition(b"<cellXfs")[0], "numFmt")
        }
        listed = _tags(styles.partition(b"<cellXfs")[2].partition(b"</cellXfs")[0], "xf")
        codes = [formats.get(each.get("numFmtId", ""), "") for each in listed]
        return {position: code for position, code in enumerate(codes) if as_shown(1.0, code)}

    def _place(self, xml: bytes, within: int, tab: str) -> tuple[int, int]:
        start = max(xml.rfind(b"<c ", 0, within), xml.rfind(b"<c>", max(within - 4000, 0), within))
        match = re.search(rb"""\br=["']([A-Z]+)(\d+)""", xml[start : xml.find(b">", start)])
        if match is None:
            raise InputError(f"{self._name}, sheet {tab} does not number its cells; save it again from Excel")
        return int(match[2]) - 1, _column(match[1])

    def _tags(self, path: str, tag: str) -> list[dict[str, str]]:
        return _tags(self._part(path), tag)

    def _part(self, path: str) -> bytes:
        if path not in self._parts:
            return b""
        try:
            with self._zip.open(self._parts[path]) as part:
                xml = part.read(self._parts[path].file_size + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError):
            raise self._damaged() from None
        is_prefixed = re.search(rb"<\w+:(worksheet|workbook|styleSheet)\b", xml[:1000])
        return _PREFIX.sub(rb"<\1", xml) if is_prefixed else xml

    def _damaged(self) -> InputError:
        return InputError(f"{self._name} is damaged or cut short; save or copy the workbook again")


def as_shown(number: float, number_format: str) -> str | None:
    """The text of a percentage, and of a whole number with leading zeros. Other formats change nothing."""
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
        return f"{number * 100:.15g} %"
    if re.fullmatch("00+", number_format) and number >= 0 and number.is_integer():
        return f"{number:0{len(number_format)}.0f}"
    return None


def _tags(xml: bytes, tag: str) -> list[dict[str, str]]:
    """The attributes of each such element, without their prefixes."""
    attribute = r"""(?:\w+:)?(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')"""
    return [
        {name: html.unescape(double or single) for name, double, single in re.findall(attribute, found)}
        for found in re.findall(
            rf"""<{tag}\b((?:"[^"]*"|'[^']*'|[^>"'])*)>""", xml.decode("utf-8", "replace")
        )
    ]


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
