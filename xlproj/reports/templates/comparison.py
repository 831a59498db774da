"""Results that come from xlproj's functions where they run, and else from ordinary formulas.

Each call has cells of its own, to the right of what is printed. They are blank without the add-in.
A result is an ordinary formula that takes one of the two figures, or is #N/A for bad input.
"""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol

from xlproj.catalogue import t
from xlproj.reports.colours import NOTE, RED
from xlproj.reports.styles import quoted
from xlproj.reports.templates.form import Form, as_table, block, moved

Problem = tuple[str, str]
"""A condition, as a formula, and what to tell the user when it holds."""

# A call that fails only if the add-in is missing, which tells that apart from a refusal. It is
# inside every call: in a cell of its own it would keep its stored value on another computer.
_NO_ADD_IN = "ISERROR(SUM(GOMPERTZ_RATES(1,1,1)))"
_NAME_ERROR = 5
_RELATIVE_GAP, _ABSOLUTE_GAP = "1E-7", "5E-7"


class Comparison:
    """One sheet's calls, results and check line. Its own cells start in row 1 of `column`."""

    def __init__(self, form: Form, column: str) -> None:
        self.form, self._corner = form, f"{column}1"
        self._problem, self._refused, self._live, self._unsolved, self._source = (
            block(moved(self._corner, down, 3)) for down in range(1, 6)
        )
        self._calls: list[str] = []
        self._pairs: list[tuple[str, str]] = []
        first = xl_cell_to_rowcol(self._corner)[1]
        form.sheet.set_column(first, first + 14, 14)

    def call(
        self, cell: str, call: str, values: Any, digits: int | str, room: int = 0, unless: str = ""
    ) -> None:
        """Call a function, under its name. Rows in which `unless` holds stay blank."""
        self.form.text(moved(cell, -1), call.removeprefix("INDEX(").split("(")[0], "section")
        padded = f'IF({unless},"",{call})' if unless else call
        self.form.array(cell, f'=IF({_NO_ADD_IN},"",{padded})', values, digits, room)
        self._calls.append(cell)

    def results(
        self,
        cell: str,
        by_formulas: str,
        by_function: str,
        values: Any,
        digits: int | str,
        room: int = 0,
    ) -> None:
        """Write results from `cell` on. The other two addresses are their sources' first cells."""

        def chosen(down: int, across: int) -> str:
            plain, called = (moved(each, down, across) for each in (by_formulas, by_function))
            return f'=IF(ISTEXT({plain}),"",CHOOSE({self._source},{plain},{called}))'

        self.form.grid(cell, chosen, values, digits, room, "result")
        rows, columns = as_table(values).shape
        size = max(rows, room), columns
        self._pairs.append((block(by_formulas, *size), block(by_function, *size)))

    def check(
        self, cell: str, problems: Sequence[Problem], unsolved: Problem | None = None
    ) -> None:
        """Write the line that says where the results come from, or why there are none.

        The first of `problems` that holds makes them errors. `unsolved` is an iteration that has
        not converged, which does so only if there is no function to take its place.
        """
        self._write_state(problems, unsolved[0] if unsolved else "FALSE")
        gaps = "+".join(
            f"SUM(IF(ISNUMBER({plain}),"
            f"--(ABS({plain}-{called})>{_RELATIVE_GAP}*ABS({plain})+{_ABSOLUTE_GAP}),0))"
            for plain, called in self._pairs
        )
        calm, alone = t("templates.no_add_in"), t("templates.function_alone")
        verdict = _first_of(
            [
                (self._refused, t("templates.refused", cell=self._calls[0])),
                (f"{self._unsolved}*{self._live}", alone),
                (self._unsolved, unsolved[1] if unsolved else t("templates.failed")),
                (f"1-{self._live}", calm),
                (f"IFERROR({gaps},1)", t("templates.differ")),
            ],
            t("templates.agree"),
        )
        formula = f"=IF({self._has_problem},{self._problem},{verdict})"
        self.form.array(cell, formula, t("templates.agree"), style="good")
        for condition, colour in (
            (f"LEFT({cell},9)={quoted(calm[:9])}", NOTE),
            (f'LEFT({cell},2)<>"OK"', RED),
        ):
            style = self.form.book.workbook.add_format({"font_color": colour})
            rule = {"type": "formula", "criteria": f"={condition}", "stop_if_true": True}
            self.form.sheet.conditional_format(cell, rule | {"format": style})

    @property
    def _has_problem(self) -> str:
        return f"{self._problem}<>{quoted(t('templates.none'))}"

    def _write_state(self, problems: Sequence[Problem], unsolved: str) -> None:
        form, none = self.form, t("templates.none")
        form.text(self._corner, t("templates.comparison"), "section")
        form.lines(moved(self._corner, 1), t("templates.states").split("|"))
        # A call that "Copy with values" has frozen is no formula, and no longer follows the inputs.
        live = [f"_xlfn.ISFORMULA({c}),IFERROR(LEN({c})>0,FALSE)" for c in self._calls]
        refused = [
            f"AND(_xlfn.ISFORMULA({c}),ISERROR({c}),IFERROR(ERROR.TYPE({c})<>{_NAME_ERROR},TRUE))"
            for c in self._calls
        ]
        errors = "+".join(f"SUM(--ISERROR({plain}))" for plain, _ in self._pairs)
        stopped = f"OR({self._has_problem},{self._refused}=1,{self._unsolved}>{self._live})"
        for cell, formula, value in (
            (
                self._problem,
                f"IFERROR({_first_of(problems, none)},{quoted(t('templates.failed'))})",
                none,
            ),
            (self._refused, f"IF(OR({','.join(refused)}),1,0)", 0),
            (self._live, f"IF(AND({','.join(live)}),1,0)", 1),
            (self._unsolved, f"IF(IFERROR(OR({unsolved},{errors}>0),TRUE),1,0)", 0),
            (self._source, f"IF({stopped},NA(),1+{self._live})", 2),
        ):
            form.array(cell, f"={formula}", value)


def _first_of(cases: Sequence[Problem], otherwise: str) -> str:
    formula = quoted(otherwise)
    for condition, message in reversed(cases):
        formula = f"IF({condition},{quoted(message)},{formula})"
    return formula
