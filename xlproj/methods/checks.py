"""The array types of the methods, and the checks that their inputs share."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlproj.catalogue import t
from xlproj.errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

# No population has reached 0.5 births per woman and year at any age.
_HIGHEST_FERTILITY_RATE = 1.0


class Refusal(InputError):
    """An element of an argument cannot be used."""

    def __init__(self, where: str, reason: str) -> None:
        super().__init__(f"{where}: {reason}")
        self.reason = reason


@contextmanager
def located_instead(where: str) -> Iterator[None]:
    """As `located`, for a user who never saw the arguments: `where` replaces their names."""
    try:
        yield
    except InputError as error:
        reason = error.reason if isinstance(error, Refusal) else error
        raise InputError(f"{where}: {reason}") from None


def place(name: str, shape: tuple[int, ...], index: tuple[int, ...]) -> str:
    """Name an element of an argument, counting from 1 as a spreadsheet's user does."""
    long_axes = [at + 1 for at, size in zip(index, shape, strict=True) if size > 1]
    if not long_axes:
        return name
    if len(long_axes) == 1:
        return t("checks.position", name=name, position=long_axes[0])
    return t("checks.row_column", name=name, row=long_axes[-2], column=long_axes[-1])


def refuse(name: str, values: ArrayLike, wrong: ArrayLike, key: str, **fields: object) -> None:
    """Raise the message `key` for the first element of `values` that is `wrong`."""
    flags = np.asarray(wrong)
    if flags.any():
        index = tuple(int(at) for at in np.argwhere(flags)[0])
        value = float(np.broadcast_to(np.asarray(values), flags.shape)[index])
        raise Refusal(place(name, flags.shape, index), t(key, value=value, **fields))


def require_non_negative(**arguments: ArrayLike) -> None:
    """Refuse any element that is below zero or not finite, naming it by its keyword."""
    for name, values in arguments.items():
        refuse(name, values, ~np.isfinite(values), "checks.not_finite")
        refuse(name, values, np.less(values, 0), "checks.negative")


def require_positive(**arguments: ArrayLike) -> None:
    """Refuse any element that is zero, negative or not finite, naming it by its keyword."""
    for name, values in arguments.items():
        refuse(name, values, ~np.isfinite(values), "checks.not_finite")
        refuse(name, values, np.less_equal(values, 0), "checks.not_positive")


def require_within(name: str, value: float, lowest: float, highest: float) -> None:
    """Refuse a value outside the limits, which are themselves allowed."""
    if not lowest <= value <= highest:
        limits = {"lowest": lowest, "highest": highest}
        raise InputError(t("cohort_run.out_of_range", label=name, value=value, **limits))


def require_same_size(**arguments: Floats) -> None:
    """Refuse any array whose shape differs from the first one's, naming both by their keywords."""
    (first_name, first), *others = arguments.items()
    for name, values in others:
        if values.shape != first.shape:
            sizes = {"first_size": _size(first), "size": _size(values)}
            raise InputError(t("checks.unequal_sizes", first=first_name, name=name, **sizes))


def require_count(name: str, values: Floats, count: int, meaning: str) -> None:
    """Refuse `values` unless its length is `count`; `meaning` tells the user what is expected."""
    if len(values) != count:
        raise InputError(
            t("checks.wrong_count", name=name, found=len(values), count=count, meaning=meaning)
        )


def require_fertility_rates(rates: Floats, name: str = "rates") -> None:
    """Refuse birth rates that are negative, or so high that they must be per thousand women."""
    require_non_negative(**{name: rates})
    refuse(name, rates, rates > _HIGHEST_FERTILITY_RATE, "checks.per_thousand")


def require_sex_ratio(srb: float) -> None:
    """Refuse a number of boys born per girl outside 0.5 to 2, such as 105 typed for 1.05."""
    refuse("srb", srb, not 0.5 <= srb <= 2, "checks.sex_ratio")


def require_person_years(nLx: Floats, width: float, radix: float) -> None:
    """Check that the `nLx` of closed groups of `width` years come from a table on `radix`."""
    require_positive(radix=radix)
    require_non_negative(nLx=nLx)
    most = width * radix
    refuse("nLx", nLx, nLx > most * (1 + 1e-9), "checks.above_radix", most=most, radix=radix)
    # Even in the worst life tables a quarter of those born reach childbearing age.
    if nLx.max() < most / 4:
        raise InputError(t("checks.below_radix", largest=nLx.max(), most=most, radix=radix))


def _size(values: Floats) -> str:
    return " × ".join(map(str, values.shape))
