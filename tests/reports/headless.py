"""Evaluates a workbook's calls to xlproj's functions, as the add-in would."""

import re
import warnings

import openpyxl
from openpyxl.utils import rows_from_range

import udfs
from xlproj import DoubtfulResult

CALL = re.compile(rf"\b({'|'.join(udfs.__all__)})\(([^()]*)\)")
RESULT = re.compile(r"CHOOSE\(\$\w+\$6,.*,(\w+)\)\)$")


class Workbook:
    def __init__(self, path):
        self.formulas = openpyxl.load_workbook(path)
        self.values = openpyxl.load_workbook(path, data_only=True)

    def get(self, cells, sheet=0):
        page = self.values.worksheets[sheet]
        return [[page[cell].value for cell in row] for row in rows_from_range(cells)]

    def type(self, corner, rows, sheet=0):
        for book in (self.formulas, self.values):
            start = book.worksheets[sheet][corner]
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    start.offset(r, c).value = value

    def texts(self):
        """Each formula's sheet, the range that it fills, and its text."""
        for index, sheet in enumerate(self.formulas):
            for cell in (
                cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"
            ):
                cells = getattr(cell.value, "ref", cell.coordinate)
                yield index, cells, getattr(cell.value, "text", cell.value)

    def calls(self):
        """Each call's sheet, the range that it fills, its function and its arguments."""
        for index, cells, text in self.texts():
            if found := CALL.findall(text):
                name, arguments = found[-1]  # a template's first only looks for the add-in
                yield index, cells, name, arguments.split(",")

    def evaluate(self, sheet, cells, name, arguments, get=None):
        """The call's result, with blanks in the room that the template leaves."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DoubtfulResult)
            given = [_argument(text, sheet, get or self.get) for text in arguments]
            result = getattr(udfs, name)(*given)
        rows = result if isinstance(result, list) else [[result]]
        formula = self.formulas.worksheets[sheet][cells.split(":")[0]].value
        if picked := re.search(r"INDEX\(.*,(\d+),(\d+)\)", getattr(formula, "text", formula)):
            rows = [[rows[int(picked[1]) - 1][int(picked[2]) - 1]]]
        room = len(self.get(cells, sheet)) - len(rows)
        return rows + [[None] * len(rows[0])] * room

    def results(self, sheet):
        """Each result cell of a template, with the cell in which the function gives it."""
        found = ((cell, RESULT.search(text)) for at, cell, text in self.texts() if at == sheet)
        return {cell: match[1] for cell, match in found if match}

    def called(self, sheet, get):
        """What the functions give in each cell of the sheet's calls, for inputs read by `get`."""
        found = {}

        def read(cells, sheet):  # one call may use another's result
            return [[found[cells]]] if cells in found else get(cells, sheet)

        for call in (call for call in self.calls() if call[0] == sheet):
            for cells, row in zip(
                rows_from_range(call[1]), self.evaluate(*call, read), strict=True
            ):
                found |= zip(cells, row, strict=True)
        return found


def _argument(text, sheet, get):
    if text.startswith('"'):
        return text.strip('"')
    return get(text.replace("$", ""), sheet) if text else None
