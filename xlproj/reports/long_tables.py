"""The middle rows of long tables, added to a workbook that XlsxWriter has finished.

XlsxWriter spends microseconds on each cell, and a national result has millions. So it writes all
but these rows, and each of their cells copies the style of the one in the table's first row.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlproj.catalogue import t
from xlproj.progress import counted
from xlproj.reports.bulk_text import Field, field_of, joined, number_field

_LONGEST_TEXT = 32_767
# What XML cannot hold goes as _xHHHH_, so a text that looks like that needs it too.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# Past this many cells a sheet may pass 2 GB. Not every program reads the zip format for that.
_HUGE = 30_000_000
_QUICK = 1  # zlib's usual level takes over three times as long, for a file a quarter smaller


class LongTable(NamedTuple):
    """`columns` start at column A and the row `top`, counted from zero."""

    top: int
    columns: Sequence[NDArray[Any]]


def with_middle_rows(workbook: bytes, tables: Mapping[int, LongTable]) -> bytes:
    """`tables` goes by the sheet's position, from zero."""
    parts = {f"xl/worksheets/sheet{index + 1}.xml": table for index, table in tables.items()}
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as draft,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICK) as whole,
    ):
        for name in draft.namelist():
            if name not in parts:
                whole.writestr(name, draft.read(name))
        for name in counted(list(parts), t("progress.writing")):
            is_huge = sum(map(len, parts[name].columns)) > _HUGE
            with whole.open(name, "w", force_zip64=is_huge) as sheet:
                _write_alongside(sheet, _filled(draft.read(name), parts[name]))
    return result.getvalue()


def _write_alongside(file: IO[bytes], pieces: Iterator[bytes]) -> None:
    """Compress each piece while the next is being made; zlib lets another thread run."""
    with ThreadPoolExecutor(1) as writer:
        writing = writer.submit(file.write, next(pieces))
        for piece in pieces:
            writing.result()
            writing = writer.submit(file.write, piece)
        writing.result()


def _filled(sheet: bytes, table: LongTable) -> Iterator[bytes]:
    start = sheet.index(b'<row r="%d"' % (table.top + 1))
    end = sheet.index(b"</row>", start) + len(b"</row>")
    cells = re.findall(r'<c r="([A-Z]+)\d+"( s="\d+")?', sheet[start:end].decode())
    at = np.arange(len(table.columns[0]) - 2)
    numbers = Field(np.array([b"%d" % row for row in (at + table.top + 2).tolist()]), at)

    def constant(text: str) -> Field:
        return Field(np.array([text.encode()]), np.broadcast_to(0, len(at)))

    fields = [constant('<row r="'), numbers, constant('">')]
    for (letters, style), values in zip(cells, table.columns, strict=True):
        fields += [
            constant(f'<c r="{letters}'),
            numbers,
            constant(f'"{style}'),
            _contents(values[1:-1]),
        ]
    yield sheet[:end]
    yield from joined([*fields, constant("</row>")])
    yield sheet[end:]


def _contents(values: NDArray[Any]) -> Field:
    """The rest of each cell's element, after its place and style."""
    if whole := number_field(values, "><v>", "</v></c>", "/>"):
        return whole
    if values.dtype.kind not in "iuf":
        return field_of(values, _content, "/>")
    at, distinct = pd.factorize(np.where(np.isfinite(values), values, np.nan))
    return Field(np.array([*map(b"><v>%.16G</v></c>".__mod__, distinct.tolist()), b"/>"]), at)


def _content(value: str | float) -> str:
    if not isinstance(value, str):
        return f"><v>{value:.16G}</v></c>" if math.isfinite(value) else "/>"
    text = _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(value[:_LONGEST_TEXT]))
    space = ' xml:space="preserve"' * (text != text.strip())
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>' if text else "/>"
