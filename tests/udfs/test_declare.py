import re
import subprocess
import sys

import pytest

import udfs
from tests.support import PROJECT
from udfs.declare import DECLARATIONS
from udfs.excel.sources import LEAN_XLWINGS
from udfs.reference import reference
from xlproj.catalogue import LANGUAGES, speaking


def test_every_declared_function_is_public():
    assert sorted(DECLARATIONS) == sorted(udfs.__all__)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("declaration", DECLARATIONS.values(), ids=DECLARATIONS)
def test_declarations_fit_excels_limits(declaration, language):
    with speaking(language):
        texts = [declaration.help, *map(declaration.argument_help, declaration.arguments)]
    assert all(10 < len(text) <= 255 for text in texts)
    assert len(",".join(declaration.arguments)) <= 254
    assert len({name.lower() for name in declaration.arguments}) == len(declaration.arguments)
    assert not re.fullmatch(r"[A-Z]{1,3}\d+|R\d*C\d*", declaration.name)


def test_the_function_reference_is_fresh():
    written = (PROJECT / "docs" / "functions.md").read_text(encoding="utf-8")
    assert written == reference(), "run: python -m udfs.reference docs/functions.md"


@pytest.mark.parametrize(
    ("start", "allowed"),
    [
        ("import udfs.calc.worker", set()),
        (f"{LEAN_XLWINGS};import udfs.excel.server", {"xlwings"}),
    ],
    ids=["calc", "excel"],
)
def test_the_first_call_loads_only_what_it_needs(start, allowed):
    call = "import sys, udfs; assert udfs.DCC(1, 2, 3) == [[3]]; print(*sys.modules); import pandas"
    loaded = subprocess.check_output([sys.executable, "-c", f"{start};{call}"], text=True).split()
    heavy = {"xlwings", "pandas", "scipy", "matplotlib", "openpyxl", "xlsxwriter"}
    assert heavy & set(loaded) == allowed
