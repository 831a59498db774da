"""What the headings of a migration table say of its unit and of the years that it spans."""

import re

from xlproj.catalogue import t
from xlproj.notices import Notice
from xlproj.spelling import fold

_PER = r"\b(por|per|cada) "
_BASES = {
    100_000: rf"{_PER}(100 ?000|(100|cem) mil|(100|hundred) thousand)\b",
    10_000: rf"{_PER}(10 ?000|(10|dez) mil|(10|ten) thousand)\b",
    1000: rf"{_PER}(mil|mille|thousand|1 ?000)\b|\bpermil",
    100: rf"{_PER}(cem|cento?|hundred|100)\b|\bp[eo]rcent|\bpct\b",
}
_PERIOD = re.compile(r"\b((?:19|2[01])\d\d) (?:a |to |e |and |ate )?((?:19|2[01])\d\d)\b")
# "Por ano e sexo" is a breakdown, and "grupos quinquenais" are ages.
_OTHER_SPAN = re.compile(
    r"\b(ann?ua(l|is)\w*|yearly|per (year|annum)|ao ano|por ano(?! (e|de|sexo|idade)\b)"
    r"|decenal|decennial|(por|per) decad[ae]|(em|in) (1[02]|dez|doze|ten|twelve) (anos|years))\b"
)
_FIVE_YEARS = re.compile(
    r"\b((em|in|per|por|cada) (5|cinco|five) (anos|years)|(por|no) quinquenio"
    r"|(saldo|migratorio|migracao|taxa|liquida) quinquenal|five year (net|migra\w+|rates?))\b"
)


def rate_base(text: str) -> int | None:
    """100 if the text says per cent, 1000 if per thousand, and so on."""
    signs = re.sub(r"\d ?%", " ", text).replace("‰", " per mil ").replace("%", " per cent ")
    folded = fold(re.sub(r"/ ?(?=10|mil\b)", " per ", signs))
    return next((base for base, form in _BASES.items() if re.search(form, folded)), None)


def base_notice(source: str, base: int, largest: float, in_title: bool = False) -> Notice:
    """A cell that is formatted as 2% holds 0.02, so small percentages may be fractions already."""
    text = t("cohort_run.divided", source=source, base=base, given=largest, used=largest / base)
    if base == 100 and largest < 1:
        return Notice(f"{text} {t('cohort_run.percent_format')}")
    return Notice(text, is_warning=in_title)


def other_span(heading: str, title: str, is_dated: bool) -> str | None:
    """The words that give the figures a span other than five years, if any do.

    Over figures that have their own dates, a period in the title is only the table's range.
    """
    heading, title = fold(heading), fold(title)
    for text in (heading, title):
        if _FIVE_YEARS.search(text):
            return None
        if found := _OTHER_SPAN.search(text):
            return found[0]
    periods = _PERIOD.findall(heading) or ([] if is_dated else _PERIOD.findall(title))
    # 2020-2024 counts both ends.
    return next((f"{a}-{b}" for a, b in periods if int(b) - int(a) not in (4, 5)), None)


def named_span(text: str) -> int | None:
    """How many years a figure covers, if the text says so in words, such as "annual"."""
    text = fold(text)
    if _FIVE_YEARS.search(text):
        return 5
    if not (found := _OTHER_SPAN.search(text)):
        return None
    if re.search("12|doze|twelve", found[0]):
        return 12
    return 10 if re.search("dec|10|dez|ten", found[0]) else 1


def period_in(text: str) -> tuple[int, int] | None:
    """The first and last year of the first period that the text names."""
    found = _PERIOD.search(fold(text))
    return (int(found[1]), int(found[2])) if found else None
