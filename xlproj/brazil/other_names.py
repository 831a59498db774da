"""Municipalities that go by two names, as IBGE and the electoral court do not always agree."""

# By state. Each name is folded, as `xlproj.spelling.fold` gives it.
_PAIRS = [
    ("RN", "acu", "assu"),
    ("RN", "januario cicco", "boa saude"),
    ("RN", "augusto severo", "campo grande"),
    ("PB", "campo de santana", "tacima"),
    ("PB", "santarem", "joca claudino"),
    ("PB", "serido", "sao vicente do serido"),
    ("SP", "embu", "embu das artes"),
    ("TO", "fortaleza do tabocao", "tabocao"),
    ("TO", "sao valerio da natividade", "sao valerio"),
]
OTHER_NAMES = {
    (name, state): other for state, *pair in _PAIRS for name, other in (pair, pair[::-1])
}
