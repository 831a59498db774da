"""Excel saves a call to the add-in as `[1]!DCC(...)`, which LibreOffice cannot read."""

import io
import re
import zipfile
from pathlib import Path

from udfs.commands import host
from udfs.commands.host import Steps
from udfs.declare import DECLARATIONS
from xlproj.catalogue import t
from xlproj.errors import InputError, located
from xlproj.inputs.files import limits
from xlproj.inputs.files.sources import read_bytes

_FORMULA = re.compile(rb"(<(?:f|definedName)(?: [^>]*)?(?<!/)>)([^<]*)")
# A text comes first, so that nothing inside one is taken for a call.
_CALL = re.compile(
    rb'("[^"]*"|&quot;.*?&quot;)|\[\d+\]!(%b)(?=\()' % "|".join(DECLARATIONS).encode(), re.I
)


def repair_links(scratch: Path, _: str) -> Steps[None]:
    """Open a repaired copy of the saved file; the office has already lost the formulas' text."""
    path = Path((yield from host.book_name()))
    if not path.is_file() or not zipfile.is_zipfile(path):
        raise InputError(t("calc.nothing_to_repair"))
    copy = scratch / path.name
    with located(path.name):
        count = _write_repaired(read_bytes(path), copy)
    if not count:
        raise InputError(t("calc.nothing_to_repair"))
    yield from host.open_as_new(copy)
    yield from host.say(t("calc.repaired", name=path.name))


def _write_repaired(content: bytes, path: Path) -> int:
    def plain(formula: re.Match[bytes]) -> bytes:
        return formula[1] + _CALL.sub(lambda call: call[1] or call[2], formula[2])

    changed = 0
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(path, "w") as copy:
        limits.check_unpacked_size(sum(member.file_size for member in source.infolist()))
        for name in source.namelist():
            part = source.read(name)
            if re.fullmatch(r"xl/(worksheets/[^/]+|workbook)\.xml", name):
                part, before = _FORMULA.sub(plain, part), part
                changed += part != before
            copy.writestr(name, part)
    return changed
