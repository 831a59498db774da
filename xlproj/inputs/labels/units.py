"""Whether a label says that its figures are thousands or millions of people."""

import re

from xlproj.spelling import fold

_MULTIPLE = r"(mil|milhao|milhoes|millon|millones|thousands?|millions?)"
_AMOUNT = r"(\d+|um|dois|cinco|dez|vinte|trinta|cinquenta|cem|\w+entos|one|ten|hundred)"
# A rate's base, a size class or another quantity: "por mil", "mais de 50 mil", "mil reais".
_NOT_A_UNIT = re.compile(
    r"\b(por|per|cada|(mais|menos|mas|acima|abaixo) de|ate|over|under|than|(sup|inf)erior a)"
    rf"( {_AMOUNT}\b| {_MULTIPLE}\b)+"
    rf"|\b(?!(1[89]|2[01])\d\d\b){_AMOUNT} {_MULTIPLE}\b"
    r"|\b\d+ (a|e|to) 1 ?000\b"
    rf"|\b({_MULTIPLE}|milhares|miles)( de| of)? (reais|r|dolares|dollars|km\d?|toneladas)\b"
)
_PEOPLE = r"(pessoas|personas|people|persons|hab\w*)"
_MILLIONS = re.compile(r"\b(milhoes|millones|millions)\b")
_THOUSANDS = re.compile(
    rf"\b((mil|thousand|1 ?000) {_PEOPLE}|milhares|thousands|miles de|en miles|em (mil|1 ?000))\b"
)
_THOUSANDS_SIGN = re.compile(
    r"(?<!\d)['’]000\b|\((000s?|mil|miles|thousand|1[., ]?000)\)"
    r"|(?<!\w)[x×] ?1[., ]?000\b(?![., ]0)",
    re.IGNORECASE,
)


def unit_in(text: str) -> int:
    """How many people a figure of 1 stands for."""
    # An opening bracket ends a phrase, and a slash in "leitos/1000 hab" means "per".
    marked = re.sub(r"(?<! )/ ?(?=\d|mil)", " per ", text).replace("(", " unit ")
    folded = _NOT_A_UNIT.sub(" ", fold(marked))
    if _MILLIONS.search(folded):
        return 1_000_000
    return 1000 if _THOUSANDS.search(folded) or _THOUSANDS_SIGN.search(text) else 1
