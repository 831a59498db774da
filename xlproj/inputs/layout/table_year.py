"""The year of a table that has no year among its labels, and where it was found."""

import re
from collections.abc import Sequence

from xlproj.catalogue import t
from xlproj.inputs.files.grid import Grid
from xlproj.inputs.labels import year_sex_age
from xlproj.inputs.layout.titles import Titles, reference_years
from xlproj.notices import Notice

_COUNT_AND_YEAR = re.compile(
    r"\b(censo|census|contagem|estimativas?)\b[^\d.;]{0,30}\d{4}(\W{1,5}(e |and )?\d{4})*",
    re.IGNORECASE,
)
_TIME_STAMP = re.compile(r"\d{4}([-_.]?)[01]\d\1[0-3]\d|\d\d[-_.]\d\d[-_.]\d{4}|\d{5,}")


def infer_year(
    grid: Grid, titles: Titles, footnotes: Sequence[str]
) -> tuple[float | None, Notice | None]:
    """Look for a table's year in its titles, sheet name, file name and footnotes, in that order.

    The first of these that has any year decides, and several there give `None`. The notice tells
    the user where a year came from, unless a title stated it outright.
    """
    if titles.states_year:
        return (titles.years[0] if len(titles.years) == 1 else None), None
    cited = year_sex_age.years_in(
        " ".join(found[0] for line in footnotes for found in _COUNT_AND_YEAR.finditer(line))
    )
    places = {
        "title": titles.years,
        "sheet": reference_years(grid.sheet),
        "file": reference_years(_TIME_STAMP.sub(" ", grid.source)),
        "footnote": cited,
    }
    place = next((place for place, years in places.items() if years), None)
    if place is None or len(places[place]) > 1:
        return None, None
    year = places[place][0]
    text = t(f"reading.year_from_{place}", year=f"{year:g}")
    if len(cited) == 1 and cited[0] != year:
        return year, Notice(f"{text} {t('reading.other_year_cited', year=int(cited[0]))}")
    return year, Notice(text, is_warning=place in ("file", "footnote"))
