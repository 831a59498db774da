"""Text that statistical services export in a form of their own, as plain rows of cells."""

import json
import re
from collections import Counter

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files import limits
from xlproj.inputs.labels.numerals import parse_numeral

_EUROSTAT_CORNER = re.compile(r"(\w+,)+\w+\\\w+")
_EUROSTAT_FLAGS = re.compile(r" [a-z@]{1,4}\s*$")


def json_rows(text: str) -> list[list[str]]:
    """A list of flat records, as SIDRA's API and pandas write it, with the keys as headings."""
    try:
        records = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(t("files.json")) from None
    if not isinstance(records, list) or not all(map(_is_flat_record, records)):
        raise InputError(t("files.json"))
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.check_size(len(records) + 1, len(keys))
    return [keys, *([_json_text(record.get(key)) for key in keys] for record in records)]


def _is_flat_record(record: object) -> bool:
    return isinstance(record, dict) and not any(isinstance(v, list | dict) for v in record.values())


def _json_text(value: object) -> str:
    text = "" if value is None else str(value)
    # As text, 1.234 could be a thousand and more; 1.2340 cannot.
    return text + "0" if isinstance(value, float) and text[-4:-3] == "." else text


def spaced_rows(text: str, rows: list[list[str]]) -> list[list[str]]:
    """Where spaces part the columns, as in HMD's files, keep each title above them whole."""
    rows = [row[:-1] if row and not row[-1] else row for row in rows]
    widths = Counter(len(row) for row in rows if row and parse_numeral(row[-1]))
    if not widths:
        return rows
    width = widths.most_common(1)[0][0]
    first = next(at for at, row in enumerate(rows) if len(row) == width and parse_numeral(row[-1]))
    header = max((at for at in range(first) if len(rows[at]) == width), default=0)
    return [*([line] for line in text.splitlines()[:header]), *rows[header:]]


def without_eurostat_packing(rows: list[list[str]]) -> list[list[str]]:
    """Eurostat joins a row's labels with commas, and writes flags such as `p` after figures."""
    if not (rows and rows[0] and _EUROSTAT_CORNER.fullmatch(rows[0][0])):
        return rows
    return [
        [*row[0].partition("\\")[0].split(","), *(_EUROSTAT_FLAGS.sub("", x) for x in row[1:])]
        for row in rows
        if row
    ]
