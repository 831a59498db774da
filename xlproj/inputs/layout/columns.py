"""Which columns of a table hold labels, and of what; the others hold its numbers."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlproj.brazil import territory
from xlproj.inputs.files.grid import Grid, Kind
from xlproj.inputs.labels import words, year_sex_age
from xlproj.inputs.labels.words import Role
from xlproj.inputs.layout.blocks import is_age_run, is_year
from xlproj.methods.checks import Indices
from xlproj.spelling import fold

_SAMPLE = 200


@dataclass(frozen=True)
class LabelColumn:
    """A column that says what each row is about, such as its area or age, and holds no data."""

    index: int
    role: Role
    heading: str


def sort_columns(
    grid: Grid, headers: list[int], body: Indices
) -> tuple[list[LabelColumn], list[int]]:
    """Return the label columns, and the indices of the columns of numbers."""
    label_columns: list[LabelColumn] = []
    value_columns: list[int] = []
    cells = grid.ids[body]
    data_rows = (grid.kinds[cells] >= Kind.NUMBER).any(axis=1)
    is_text = [_mostly_text(grid, column[data_rows], column) for column in cells.T]
    for index, ids in enumerate(cells.T):
        headings = [grid.text(i) for i in grid.ids[headers, index] if i]
        heading = headings[-1] if headings else ""
        distinct = pd.unique(ids[ids > 0])
        role: Role | None
        if not distinct.size:
            role = None if heading and not words.heading_role(heading) else Role.IGNORED
        elif is_text[index]:
            role = _text_role(grid, heading, distinct)
            could_be_numbers = label_columns and role in (Role.AREA, Role.CATEGORY)
            if could_be_numbers and _is_meant_for_numbers(grid, heading, distinct):
                role = None
        else:
            role = _numeric_role(grid, headings, ids[ids > 0], any(is_text[index + 1 :]))
        if role is None:
            value_columns.append(index)
        elif role is not Role.IGNORED:
            label_columns.append(LabelColumn(index, role, heading))

    # Text after the numbers, under no heading, is somebody's remark.
    last_value = max(value_columns, default=len(is_text))
    return [c for c in label_columns if c.heading or c.index < last_value], value_columns


def _mostly_text(grid: Grid, in_data_rows: Indices, in_all_rows: Indices) -> bool:
    kinds = grid.kinds[in_data_rows if in_data_rows.any() else in_all_rows]
    return bool((kinds == Kind.TEXT).sum() > (kinds >= Kind.NUMBER).sum())


def _is_meant_for_numbers(grid: Grid, heading: str, distinct: Indices) -> bool:
    """Whether a column of mostly text is one of numbers, with remarks in the place of some."""
    if not heading or words.heading_role(heading):
        return False
    label = year_sex_age.parse_label(heading)
    heads_counts = not words.distinctive(label.rest)
    if heads_counts and (label.has_facet or (grid.kinds[distinct] == Kind.NUMBER).any()):
        return True
    return all(re.fullmatch(r"\([\d., ]+\)|[\d., ]+", grid.text(i)) for i in distinct[:_SAMPLE])


def _text_role(grid: Grid, heading: str, distinct: Indices) -> Role:
    named = words.heading_role(heading)
    if named is not None and named not in (Role.AREA, Role.CATEGORY):
        is_level_name = named is Role.LEVEL and len(distinct) > 12
        return Role.AREA if is_level_name else named
    texts = [text for text in map(grid.text, distinct[:_SAMPLE]) if not words.is_total(text)]

    def mostly(test: Callable[[str], object]) -> bool:
        return sum(bool(test(text)) for text in texts) > len(texts) / 2

    def only(facet: str, parse: Callable[[str], year_sex_age.Label]) -> Callable[[str], bool]:
        return lambda text: (
            getattr(parse(text), facet) is not None and not words.distinctive(parse(text).rest)
        )

    if mostly(only("age", year_sex_age.parse_age_label)):
        return Role.AGE
    if mostly(only("sex", year_sex_age.parse_label)):
        return Role.SEX
    if mostly(only("year", year_sex_age.parse_label)):
        return Role.YEAR
    if named is Role.CATEGORY or (not texts and named is None):
        return Role.CATEGORY
    if named is not Role.AREA or fold(heading) == "area":
        if mostly(lambda text: words.names_a_part(text) and len(text.split()) < 3):
            return Role.CATEGORY
        if mostly(lambda text: words.names_another_measure(text) or not words.distinctive(text)):
            return named or Role.CATEGORY
    return Role.AREA


def _numeric_role(grid: Grid, headings: list[str], ids: Indices, before_text: bool) -> Role | None:
    numbers = grid.numbers[ids][grid.kinds[ids] == Kind.NUMBER]
    heading = headings[-1] if headings else ""
    if not numbers.size or (heading and year_sex_age.parse_label(heading).has_facet):
        return None
    named = words.heading_role(heading)
    if fold(heading) in ("anos", "years"):
        named = Role.AGE if is_age_run(numbers[numbers <= year_sex_age.OLDEST]) else Role.YEAR
    could_be_year = is_year(grid.with_point[ids]) | is_year(grid.with_comma[ids])
    if named is Role.YEAR and could_be_year.sum() > len(numbers) / 2:
        return named
    if named is Role.AGE and words.names_another_measure(heading):
        return None  # "Expectativa de vida à idade x"
    whole = not (numbers % 1 > 0).any()
    if named is Role.AGE and whole and np.median(numbers) <= year_sex_age.OLDEST:
        return named
    if named is Role.SEX and np.isin(numbers, range(10)).all():
        return named
    if named in (Role.IGNORED, Role.LEVEL, Role.UNIT):
        return Role.IGNORED
    if named is Role.PARENT or (named is Role.CODE and whole):
        return named
    if named is Role.AREA and whole and not words.names_another_measure(heading):
        return Role.CODE
    if heading and not words.distinctive(heading):
        return None

    if len(numbers) > 1 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all():
        return Role.IGNORED  # row numbers
    if before_text and is_year(numbers).all():
        return Role.YEAR
    codes = [f"{number:.0f}" for number in numbers[:_SAMPLE]]
    if all(map(territory.is_municipal_code, codes)):
        checked = len(set(codes)) > 2 and all(territory.seven_digits(c[:6]) == c for c in codes)
        return Role.CODE if before_text or checked else None
    return None
