"""The process that serves Excel: `pythonw -m udfs.excel.serve CLSID`."""

import sys
from typing import Any

# xlwings would load these for converters that xlproj does not use, and delay the first cell.
_NOT_NEEDED = ("pandas", "matplotlib")


def load_xlwings() -> Any:
    """Import xlwings, and make the next import of `udfs` declare its functions to it."""
    modules: dict[str, Any] = sys.modules
    hidden = [name for name in _NOT_NEEDED if name not in modules]
    modules.update(dict.fromkeys(hidden))
    import xlwings

    # Python imported the package to find this module, before xlwings was there.
    for name in [*hidden, *(name for name in modules if name.partition(".")[0] == "udfs")]:
        del modules[name]
    return xlwings


if __name__ == "__main__":
    load_xlwings().serve(sys.argv[1])
