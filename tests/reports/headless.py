"""Reads a template, and evaluates its calls to xlproj's functions as the add-in would."""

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
        self.values = openpyxl.load_workbook(path, data_only=True)
        # Each formula's sheet, the range that it fills, and its text.
        self.formulas = [
            (
                index,
                getattr(cell.value, "ref", cell.coordinate),
                getattr(cell.value, "text", cell.value),
            )
            for index, sheet in enumerate(openpyxl.load_workbook(path))
            for row in sheet.iter_rows()
            for cell in row
            if cell.data_type == "f"
        ]
        self.calls = [formula for formula in self.formulas if CALL.search(formula[2])]

    def get(self, cells, sheet=0):
        page = self.values.worksheets[sheet]
        return [[page[cell].value for cell in row] for row in rows_from_range(cells)]

    def results(self, sheet):
        """Each result's cell, with the cell in which the function gives it."""
        found = ((cell, RESULT.search(text)) for at, cell, text in self.formulas if at == sheet)
        return {cell: match[1] for cell, match in found if match}

    def evaluate(self, sheet, get):
        """What the functions give in each cell of the sheet's calls, for inputs read by `get`."""
        found = {}

        def argument(text):
            if text.startswith('"'):
                return text.strip('"')
            return found[text] if text in found else get(text.replace("$", ""), sheet)

        for _, cells, text in (call for call in self.calls if call[0] == sheet):
            name, arguments = CALL.findall(text)[-1]  # the first only looks for the add-in
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DoubtfulResult)
                result = getattr(udfs, name)(*map(argument, arguments.split(",")))
            rows = result if isinstance(result, list) else [[result]]
            if picked := re.search(r"INDEX\(.*,(\d+),(\d+)\)", text):
                rows = [[rows[int(picked[1]) - 1][int(picked[2]) - 1]]]
            for at, row in enumerate(rows_from_range(cells)):
                found |= zip(row, rows[at] if at < len(rows) else [""] * len(row), strict=True)
        return found
