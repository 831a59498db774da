"""CSV and TSV files, in whichever encoding and with whichever separator they were saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files import limits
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
_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 200_000


def read_text_rows(content: bytes) -> list[list[str]]:
    """Decode a text file and split it into cells, finding its encoding and its separator."""
    return split_rows(_decode(content).rstrip("\x1a"))


def split_rows(text: str) -> list[list[str]]:
    """Split text into rows of cells, at the separator that it declares or that fits best.

    Text that is no table (HTML, JSON, PDF), is too large or was cut short is refused.
    """
    if "\0" in text or re.match(r"\s*(<[!?a-zA-Z]|%PDF|[{\[]\s*[{\"])", text):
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
    limits.check_cells(len(rows) * max(map(len, rows), default=0))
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
    return content.decode("cp1252", errors="replace")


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
    return best if any(scores[best]) else " "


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
