"""The table of special populations: prisons, garrisons and campuses that the analyst knows of."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files.grid import Grid
from xlproj.inputs.files.sources import Source
from xlproj.inputs.labels import words
from xlproj.inputs.labels.areas import Area, parse_area
from xlproj.inputs.labels.year_sex_age import BOTH, parse_label
from xlproj.notices import Notice
from xlproj.spelling import fold

_HEADINGS = {
    "area": r"areas?|municipios?|municipality|town|codigo|code",
    "what": r"what|kind|type|description|name|o que|tipo|descricao|nome|estabelecimento",
    "people": r"people|population|places|pessoas|populacao|vagas",
    "sex": r"sex|sexo",
    "ages": r"ages?|idades?|faixa etaria",
    "opens": r"opens|opening|opened|abre|abertura|inicio",
    "closes": r"closes|closing|closed|fecha|fechamento|fim",
}


@dataclass(frozen=True)
class Establishment:
    """One row. It is there from the year `opens` up to, but not in, the year `closes`."""

    area: Area
    what: str
    people: float | None  # None: as many as the censuses show
    sex: str  # F, M, or empty for both
    ages: tuple[int, int]  # the first and the last
    opens: float
    closes: float
    place: str

    def is_open(self, year: int) -> bool:
        """Whether its people are there in that year."""
        return self.opens <= year < self.closes


@dataclass(frozen=True)
class SpecialTable:
    """The establishments of one file."""

    source: str
    checksum: str
    rows: list[Establishment]
    notices: list[Notice] = field(default_factory=list)

    def summary(self) -> str:
        """What was understood, in one line."""
        people = sum(row.people or 0 for row in self.rows)
        return t("special.summary", source=self.source, count=len(self.rows), people=people)


def read_special(source: Source) -> SpecialTable:
    """Read the column `area`, and any of `what`, `people`, `sex`, `ages`, `opens` and `closes`."""
    grid = source.grids[0]
    rows = np.flatnonzero(grid.ids.any(axis=1)).tolist()
    for header in rows:
        names = {at: _heading(text) for at, text in enumerate(grid.row_texts(header)) if text}
        if "area" in names.values() and len(names) > 1:
            break
    else:
        raise InputError(t("special.header", place=grid.name))
    columns = {name: at for at, name in names.items() if name}
    body = rows[rows.index(header) + 1 :]
    # A column that is not understood may be the one that says how many, or when.
    for at in range(grid.ids.shape[1]):
        if at not in columns.values() and grid.ids[body, at].any():
            raise InputError(t("special.header", place=grid.place(header, at)))

    found = []
    for row in body:
        if words.is_footer(grid.line(row)):
            break
        found.append(_establishment(grid, row, columns))
    return SpecialTable(source.name, source.checksum, found)


def _heading(text: str) -> str | None:
    return next((name for name, form in _HEADINGS.items() if re.fullmatch(form, fold(text))), None)


def _establishment(grid: Grid, row: int, columns: dict[str, int]) -> Establishment:
    texts = dict.fromkeys(_HEADINGS, "")
    texts |= {name: grid.text(grid.ids[row, at]) for name, at in columns.items()}

    def refuse(name: str) -> InputError:
        return InputError(
            t(f"special.bad.{name}", place=grid.place(row, columns[name]), text=texts[name])
        )

    def number(name: str, lowest: float, highest: float) -> float | None:
        if not texts[name]:
            return None
        value = float(grid.whole_numbers[grid.ids[row, columns[name]]])
        if not (lowest <= value <= highest and value.is_integer()):
            raise refuse(name)
        return value

    if not texts["area"]:
        raise refuse("area")
    sex = parse_label(texts["sex"]).sex if fold(texts["sex"]) not in ("", "total") else BOTH
    # A lone M is men, as in our CSV, unless other rows have an H for homens.
    if sex in ("H", "m"):
        has_h = "h" in (fold(grid.text(at)) for at in grid.ids[:, columns["sex"]])
        sex = "F" if sex == "m" and has_h else "M"
    if sex not in ("F", "M", BOTH):
        raise refuse("sex")
    ages = (18, 49)
    if texts["ages"]:
        span = parse_label(texts["ages"]).age
        if span is None or span.start < 0 or span.end <= span.start:
            raise refuse("ages")
        ages = (span.start // 12, span.end // 12 - 1)
    opens, closes = number("opens", 1500, 2200), number("closes", 1500, 2200)
    if opens and closes and closes <= opens:
        raise refuse("closes")
    return Establishment(
        area=parse_area(texts["area"]),
        what=texts["what"],
        people=number("people", 0, np.inf),
        sex="" if sex == BOTH else str(sex),
        ages=ages,
        opens=opens or -np.inf,
        closes=closes or np.inf,
        place=grid.place(row, columns["area"]),
    )
