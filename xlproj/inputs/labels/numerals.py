"""Numbers written as text, in Brazilian or English notation."""

import re
from typing import NamedTuple

_FOOTNOTE = re.compile(r"(?<=\d)\s*(\(\s*(\d{1,3}|\*+|[a-z])\s*\)|\*+|[¹²³⁰⁴-⁹⁽⁾]+)$")
_LEADING_FOOTNOTE = re.compile(r"^(\((\d{1,2}|\*+|R)\)|\*+|[┴⊥]) ?(?=\d)")
_PORDATA_FLAGS = ("Pro ", "Pre ", "Rv ")  # provisional, preliminary and revised
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_NOTATIONS = {
    decimal: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}([{thousands}]\d{{3}})+(?!.*[eE])|(?=[{decimal}]\d))"
        rf"([{decimal}]\d+)?([eE][+-]?\d{{1,2}})?",
        re.ASCII,
    )
    for decimal, thousands in ((".", ","), (",", "."))
}


class Numeral(NamedTuple):
    """What a text means under each decimal mark; `None` where it is no number under that one."""

    with_point: float | None
    with_comma: float | None

    @property
    def certain(self) -> float | None:
        """The value, unless it depends on the decimal mark, as that of `1.234` does."""
        if self.with_point is None or self.with_comma is None:
            return self.with_comma if self.with_point is None else self.with_point
        return self.with_point if self.with_point == self.with_comma else None


def parse_numeral(text: str) -> Numeral | None:
    """Read `1.234,5`, `1,234.5`, `1 234`, `4,5%` or `548.952(1)`; `None` if it is no number."""
    text = text.strip().removeprefix("'").replace("−", "-")
    if text.startswith(_PORDATA_FLAGS):
        text = text.partition(" ")[2]
    if not text or text[0].isalpha():
        return None
    if text.isdigit() and text.isascii():
        return Numeral(float(text), float(text))
    if text.endswith("%"):  # a hundredth, as in a cell that Excel formats so
        percent = parse_numeral(text.rstrip("%"))
        return percent and Numeral(*(value and value / 100 for value in percent))
    text = _SPACED_THOUSANDS.sub("", _FOOTNOTE.sub("", _LEADING_FOOTNOTE.sub("", text)))
    with_point = with_comma = None
    if _NOTATIONS["."].fullmatch(text):
        with_point = float(text.replace(",", ""))
    if _NOTATIONS[","].fullmatch(text):
        with_comma = float(text.replace(".", "").replace(",", "."))
    if with_point is None and with_comma is None:
        return None
    return Numeral(with_point, with_comma)
