"""The middle rows of long tables, added to a workbook that XlsxWriter has finished.

XlsxWriter spends microseconds on each cell, and a national result has millions. So it writes all
but these rows, and each of their cells copies the style of the one in the table's first row.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from xlproj.catalogue import t
from xlproj.progress import counted
from xlproj.reports.bulk_text import Field, field_of, joined

_LONGEST_TEXT = 32_767
# What XML cannot hold goes as _xHHHH_, so a text that looks like that needs it too.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# Past this many cells a sheet may pass 2 GB. Not every program reads the zip format for that.
_HUGE = 30_000_000
_QUICK = 2  # zlib's usual level takes three times as long, for a file a fifth smaller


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
                sheet.writelines(_filled(draft.read(name), parts[name]))
    return result.getvalue()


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
        contents = field_of(values[1:-1], _content, "/>")
        fields += [constant(f'<c r="{letters}'), numbers, constant(f'"{style}'), contents]
    yield sheet[:end]
    yield from joined([*fields, constant("</row>")])
    yield sheet[end:]


def _content(value: str | float) -> str:
    """The rest of a cell's element, after its place and style."""
    if not isinstance(value, str):
        return f"><v>{value:.16G}</v></c>" if math.isfinite(value) else "/>"
    text = _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(value[:_LONGEST_TEXT]))
    space = ' xml:space="preserve"' * (text != text.strip())
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>' if text else "/>"
