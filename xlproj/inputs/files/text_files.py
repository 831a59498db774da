"""CSV and TSV files, in whichever encoding and with whichever separator they were saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files import exports, limits
from xlproj.inputs.labels.numerals import parse_numeral

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# In Windows-1252 these bytes are "Ã£", "Ã©" and the like, which no real text has.
_UTF8_ACCENT = re.compile(rb"\xc3[\x81\x83\x87\x89\x8d\xa1-\xba]")
_WITHIN_WORD = re.compile(rb"(?<=[A-Za-z])[\x80-\xff]{1,2}(?=[A-Za-z])")
_ACCENTED = set("áàâãçéêíóôõúüñ")
_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 200_000
_ACCENT_SAMPLE = 50_000  # bytes


def read_text_rows(content: bytes) -> list[list[str]]:
    """Decode a text file and split it into cells, finding its encoding and its separator."""
    text = _decode(content).rstrip("\x1a")
    if re.match(r'\s*[{\[]\s*[{"]', text):
        return exports.json_rows(text)
    return exports.without_eurostat_packing(split_rows(text))


def split_rows(text: str) -> list[list[str]]:
    """Split text into rows of cells, at the separator that it declares or that fits best.

    Text that is no table (HTML, PDF), is too large or was cut short is refused.
    """
    if "\0" in text or re.match(r"\s*(<[!?a-zA-Z]|%PDF)", text):
        raise InputError(t("files.not_a_table"))
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS])
    limits.check_cells(text.count(separator) + text.count("\n"))
    try:
        rows = list(_rows(text, separator))
    except csv.Error:
        raise InputError(t("files.open_quote")) from None
    if separator == " ":
        rows = exports.spaced_rows(text, rows)
    limits.check_size(len(rows), max(map(len, rows), default=0))
    _check_complete(text, rows)
    return rows


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(t("files.damaged")) from None
        if not content[: error.start].isascii() or _UTF8_ACCENT.search(content):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(t("files.mixed_encodings", line=line)) from None
    return content.decode(_code_page(content), errors="replace")


def _code_page(content: bytes) -> str:
    """Windows' or MS-DOS's: the one that makes accented letters of the bytes within words."""
    sample = b"".join(_WITHIN_WORD.findall(content[:_ACCENT_SAMPLE]))

    def letters(name: str) -> int:
        # Windows' hard space is MS-DOS's "á", and so proves nothing.
        text = sample.replace(b"\xa0", b"").decode(name, errors="replace")
        return sum(letter in _ACCENTED for letter in text.lower())

    return max(("cp1252", "cp850"), key=letters)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _separator(sample: str) -> str:
    """The separator that sets the most numbers apart; a comma only if it beats the others."""

    def score(separator: str) -> tuple[int, int]:
        if separator not in sample:
            return 0, 0
        try:
            rows = [row for row in islice(_rows(sample, separator), 300) if len(row) > 1]
        except csv.Error:
            return 0, 0
        return sum(parse_numeral(cell) is not None for row in rows for cell in row), len(rows)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(_SEPARATORS, key=scores.__getitem__)
    if scores[best][0] or scores[best][1] > 2:
        return best
    # A comma in a title does not make a CSV of columns that are lined up with spaces.
    return " " if score(" ")[0] or not scores[best][1] else best


def _check_complete(text: str, rows: list[list[str]]) -> None:
    """Notice a download that stopped in mid-row. One cut inside the last number cannot be."""
    if not rows or not (last := rows[-1]):
        return
    if last[-1].count("\n") > 1 and text.count('"') % 2:
        raise InputError(t("files.open_quote"))
    if len(rows) < 3:
        return
    in_data = any(parse_numeral(cell) for cell in rows[-2]) and any(map(parse_numeral, last))
    last_line = text[text.rfind("\n") + 1 :]
    cut = last_line and in_data and (len(last) < len(rows[-2]) or last_line.count('"') % 2)
    if cut and not text.endswith("\r"):
        raise InputError(t("files.cut_short", line=len(rows)))
