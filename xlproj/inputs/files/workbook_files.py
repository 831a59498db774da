"""The sheets of .xlsx, .xlsm, .ods and .xls files, with error cells kept as their text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files import limits
from xlproj.inputs.files.grid import UNCALCULATED

ZIP_SIGNATURE = b"PK\x03\x04"
OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"

_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^>]*\bt=["'])e(["'])""")
# A formula with no value after it. Only a text result (t="str") can be truly empty.
_XLSX_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_XLSX_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_XLSX_CELL = re.compile(rb' r="[A-Z]+(\d+)"')
_XLSX_TEXT_CELL = re.compile(rb'<c [^>]*\bt="(s|str|inlineStr)"[^>/]*>(.*?)</c>', re.DOTALL)
_XLSX_SHARED = re.compile(rb"<si ?/>|<si>.*?</si>", re.DOTALL)
_SMALL_SHEET = 200_000  # cells
_ODS_ERROR = re.compile(rb'string-value=""([^>]*value-type=)"error"([^>]*>\s*<text:p>([^<"]*))')
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*|/)?>")
_ODS_REPEATS = re.compile(rb'number-(?:rows|columns)-repeated="(\d+)"')


class Sheet(NamedTuple):
    """One sheet of a file as it was read, before any of its cells is interpreted."""

    name: str
    visible: bool
    rows: Sequence[Sequence[object]]


def read_zipped_sheets(content: bytes) -> list[Sheet]:
    """Read every worksheet of an .xlsx, .xlsm or .ods file, hidden ones included."""
    import python_calamine as calamine

    try:
        content = _vetted(content)
        try:
            workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        except calamine.CalamineError:
            # calamine minds slips in the packing that spreadsheet programs pass over.
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                workbook = calamine.CalamineWorkbook.from_filelike(_repacked(archive, {}))
        return [
            Sheet(
                sheet.name,
                sheet.visible == calamine.SheetVisibleEnum.Visible,
                workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False),
            )
            for sheet in workbook.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
    except calamine.PasswordError:
        raise InputError(t("files.password")) from None
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
        raise InputError(t("files.damaged")) from None


def read_xls_sheets(content: bytes) -> list[Sheet]:
    """Read with xlrd, because calamine cannot tell an error cell of an .xls from a blank."""
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(t("files.password"))
    try:
        workbook = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), ragged_rows=True
        )
    except Exception as error:  # a damaged file fails anywhere inside xlrd, with any type
        raise InputError(
            t("files.password" if "encrypted" in str(error) else "files.damaged")
        ) from None

    def value(cell: "xlrd.sheet.Cell") -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 < cell.value < 1e6:
            return xlrd.xldate_as_datetime(cell.value, workbook.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    limits.check_cells(sum(sheet.nrows * sheet.ncols for sheet in workbook.sheets()))
    return [
        Sheet(sheet.name, not sheet.visibility, [list(map(value, row)) for row in sheet.get_rows()])
        for sheet in workbook.sheets()
    ]


def _vetted(content: bytes) -> bytes:
    """Check the limits before calamine allocates anything, and retype error cells as text."""
    changed: dict[str, bytes] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
        if any(member.flag_bits & 1 for member in archive.infolist()) or (
            "META-INF/manifest.xml" in names
            and b"encryption-data" in archive.read("META-INF/manifest.xml")
        ):
            raise InputError(t("files.password"))
        sheets = [name for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
        if not sheets and "content.xml" not in names:
            raise InputError(t("files.not_a_table"))

        cells = 0
        for name in sheets or ["content.xml"]:
            xml = archive.read(name)
            if sheets and b"</f>" in xml:
                marked = rb'<c \1 t="str"><v>%b</v></c>' % UNCALCULATED.encode()
                xml, count = _XLSX_UNCALCULATED.subn(marked, xml)
                if count:
                    changed[name] = xml
            size = _xlsx_cells(xml) if sheets else sum(_ods_cells(xml))
            if sheets and size > max(len(xml), _SMALL_SHEET):  # mostly empty
                changed[name] = xml = _without_blank_texts(xml, archive)
                size = _xlsx_cells(xml)
            cells += size
            limits.check_cells(cells)
            if sheets and (b't="e"' in xml or b"t='e'" in xml):
                changed[name] = _XLSX_ERROR.sub(rb"\1str\2", xml)
            elif not sheets and b'value-type="error"' in xml:
                changed[name] = _ODS_ERROR.sub(rb'string-value="\3"\1"string"\2', xml)
        return _repacked(archive, changed).getvalue() if changed else content


def _repacked(archive: zipfile.ZipFile, changed: dict[str, bytes]) -> io.BytesIO:
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, changed.get(name) or archive.read(name))
    rewritten.seek(0)
    return rewritten


def _without_blank_texts(xml: bytes, archive: zipfile.ZipFile) -> bytes:
    """Drop the cells that hold only spaces, one of which can stretch a sheet to its last row."""

    def is_blank(markup: bytes) -> bool:
        return not re.sub(rb"<[^>]*>", b"", markup).decode(errors="replace").strip()

    has_shared = "xl/sharedStrings.xml" in archive.namelist()
    shared = _XLSX_SHARED.findall(archive.read("xl/sharedStrings.xml")) if has_shared else []
    blanks = {b"<v>%d</v>" % at for at, markup in enumerate(shared) if is_blank(markup)}

    def kept(cell: re.Match[bytes]) -> bytes:
        return b"" if (cell[2] in blanks if cell[1] == b"s" else is_blank(cell[2])) else cell[0]

    return _XLSX_TEXT_CELL.sub(kept, xml)


def _xlsx_cells(xml: bytes) -> int:
    """The size of the rectangle that holds the values; one far cell makes it huge."""
    from openpyxl.utils import column_index_from_string

    last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0)
    last_cell = _XLSX_CELL.match(xml, max(xml.rfind(b' r="', 0, last_value), 0))
    rows = int(last_cell[1]) if last_cell else 0
    far_columns = {letters.decode() for letters in _XLSX_FAR_COLUMN.findall(xml)}
    return rows * max(map(column_index_from_string, far_columns), default=26)


def _ods_cells(xml: bytes) -> Iterator[int]:
    """The same for each sheet of an .ods, in which one tag can stand for a million rows."""
    row = column = height = width = 0
    for tag, attributes in _ODS_PART.findall(xml):
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
        if tag == b"table":
            yield height * width
            row = height = width = 0
        elif tag == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type" in attributes:
                height, width = row, max(width, column)
    yield height * width
