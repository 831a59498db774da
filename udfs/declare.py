"""The one declaration of a worksheet function, from which every host's interface is made."""

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar, cast

from udfs import cells
from xlproj.catalogue import t

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

CATEGORY = "xlproj"


@dataclass(frozen=True)
class Declaration:
    """A function's name and arguments. Its help is in the catalogue, under `functions.NAME`."""

    name: str
    arguments: tuple[str, ...]
    optional: frozenset[str]
    function: Callable[..., Any]

    @property
    def help(self) -> str:
        return t(f"functions.{self.name}.help")

    def argument_help(self, argument: str) -> str:
        return t(f"functions.{self.name}.{argument}")


# xlwings' decorators record nothing outside Windows, so the generators read this instead.
DECLARATIONS: dict[str, Declaration] = {}


def worksheet_function(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Declare `function` with `xw.func` and, for each argument, `xw.arg` and its help."""
    signature = inspect.signature(function)
    defaults = {
        name: parameter.default
        for name, parameter in signature.parameters.items()
        if parameter.default is not parameter.empty
    }

    @functools.wraps(function)
    def with_defaults(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        call = signature.bind(*args, **kwargs)
        for name, value in call.arguments.items():
            if name in defaults and cells.is_omitted(value):
                call.arguments[name] = defaults[name]
        return function(*call.args, **call.kwargs)

    declaration = Declaration(
        function.__name__, tuple(signature.parameters), frozenset(defaults), with_defaults
    )
    DECLARATIONS[declaration.name] = declaration
    with_defaults.__doc__ = declaration.help
    # xlwings takes long to load. A process that serves Excel has always loaded it by now.
    if "xlwings" not in sys.modules:
        return with_defaults
    return cast(Callable[Arguments, Result], _for_xlwings(declaration))


def _for_xlwings(declaration: Declaration) -> Any:
    import xlwings as xw

    # "default" stops xlwings from choosing a converter by the type annotation. Without ndim a
    # column arrives like a row, and without err_to_str an error cell arrives like a blank.
    declared = xw.ret("default")(declaration.function)
    for name in declaration.arguments:
        doc = declaration.argument_help(name)
        declared = xw.arg(name, "default", ndim=2, err_to_str=True, doc=doc)(declared)
    # Last, because every other xlwings decorator resets the category.
    return xw.func(category=CATEGORY)(declared)
