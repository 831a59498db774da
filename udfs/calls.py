"""A call from a cell, for a host that shows an error value there and the reason elsewhere."""

from collections.abc import Sequence
from typing import NamedTuple

from udfs.cells import Cells, Rows
from udfs.declare import DECLARATIONS
from xlproj.catalogue import speaking, t
from xlproj.errors import InputError, collecting_doubts


class Answer(NamedTuple):
    """`rows` is `None` if the call failed; `note` has the reason, or any warnings."""

    note: str
    rows: Rows | None


def call_from_cell(name: str, language: str, arguments: Sequence[Cells]) -> Answer:
    """Run the worksheet function `name`, turning its errors and warnings into the answer's note."""
    with speaking(language):
        try:
            with collecting_doubts() as doubts:
                result = DECLARATIONS[name].function(*arguments)
        except InputError as error:
            return Answer(f"{name}: {error}", None)
        except Exception as error:  # a fault of ours must not take the host's server down
            return Answer(f"{name}: {t('ribbon.fault', error=repr(error))}", None)
    note = "\n".join(f"{name}: {doubt}" for doubt in doubts)
    return Answer(note, result if isinstance(result, list) else [[result]])
