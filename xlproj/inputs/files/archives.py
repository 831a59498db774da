"""CSV files that come in a .zip, as TSE's and IBGE's do."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files import limits

# A workbook is a .zip too, and has one of these.
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}


def zipped_texts(content: bytes) -> dict[str, bytes]:
    """The archive's CSV and TSV files by name; none if it is a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return {}
            members = [member for member in archive.infolist() if _is_table(member.filename)]
            limits.check_unpacked_size(sum(member.file_size for member in members))
            if any(member.flag_bits & 1 for member in members):
                raise InputError(t("files.password"))
            return {member.filename: archive.read(member) for member in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
        raise InputError(t("files.damaged")) from None


def _is_table(name: str) -> bool:
    path = PurePosixPath(name)
    # macOS adds a hidden companion to each file that it packs.
    return path.suffix.lower() in (".csv", ".tsv") and not path.name.startswith(".")
