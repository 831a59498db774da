"""The book's tables as workbooks that an analyst types over, with or without the add-in.

Read `form.py`, which writes cells, then `comparison.py`, which chooses between ordinary formulas
and xlproj's functions, and `guards.py`, which checks the inputs. Each other module builds one
template, or the working cells of one.
"""

from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.runs.declarations.jobs import STUDIES

# Each template's name, and the module here that builds it.
TEMPLATES = {
    "tabela_20_4_gompertz": "gompertz",
    "tabela_21_4_logistico": "logistic_shares",
    "tabela_21_6_componentes": "cohort_component",
    "tabela_21_2_crescimento": "growth_shares",
    "populacao_estavel": "stable",
    "lee_carter": "lee_carter",
}


NAMES = [*TEMPLATES, *STUDIES]


def find_name(given: str) -> str:
    """The name that is `given` or contains it, as `21.4` picks Table 21.4."""
    wanted = given.lower().removesuffix(".xlsx").replace(".", "_")
    found = [wanted] if wanted in NAMES else [name for name in NAMES if wanted in name]
    if len(found) != 1:
        raise InputError(t("templates.unknown", name=given, names=", ".join(NAMES)))
    return found[0]


def write_template(name: str, path: Path, empty: bool = False) -> None:
    """Write a book's table, or a study workbook: with its example unless `empty`."""
    from xlproj.reports.study_books import add_study
    from xlproj.reports.styles import new_workbook
    from xlproj.runs.declarations.studies import StudyContents

    with new_workbook(path) as book:
        book.fix_date()
        if name in STUDIES:
            job = STUDIES[name]
            add_study(book, job, StudyContents({}, {}) if empty else resolve_name(job.example)())
        else:
            import_module(f"{__name__}.{TEMPLATES[name]}").build(book)
