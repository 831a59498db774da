"""Building xlproj.xlam from text, on any system."""

import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile

from udfs.excel.sources import ribbon_xml, vba_modules
from udfs.excel.texts import sheet_xml, text_rows
from xlproj.reports.output import replacing

_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_RELATIONSHIP = (
    f'<Relationship Id="xlprojRibbon" Target="{_RIBBON_PART}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)
_PROPERTIES = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<cp:coreProperties '
    'xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>xlproj</dc:title></cp:coreProperties>'
)


def build_xlam(path: Path) -> None:
    """Write the Excel add-in, with its VBA modules and its ribbon, to `path`."""
    with tempfile.TemporaryDirectory() as scratch:
        plain = Path(scratch) / "xlproj.xlam"
        _write_macros(plain)
        with zipfile.ZipFile(plain) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    parts[_RIBBON_PART] = ribbon_xml()
    parts["xl/worksheets/sheet1.xml"] = sheet_xml(text_rows("".join(vba_modules().values())))
    end = b"</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(end, _RIBBON_RELATIONSHIP.encode() + end)
    # The blank add-in that pyOpenVBA starts from names its author and the folder it was saved in.
    parts["docProps/core.xml"] = _PROPERTIES.encode()
    saved_in = rb"<mc:AlternateContent[^>]*><mc:Choice[^>]*><x15ac:absPath.*?</mc:AlternateContent>"
    # It also asks for a way of calculating that Excel 2016 does not know.
    version = rb"<ext [^>]*><xlwcv:version[^>]*></ext>"
    parts["xl/workbook.xml"] = re.sub(saved_in + b"|" + version, b"", parts["xl/workbook.xml"])
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def _write_macros(path: Path) -> None:
    with ExcelFile.create_new(path) as addin:
        project = addin.vba_project()
        for name, text in vba_modules().items():
            source = text.replace("\n", "\r\n")
            if name in addin.module_names():
                addin.set_module(name, source)
            else:
                project.add_module(name, source)
        project.delete_module("Module1")
        addin.save()
