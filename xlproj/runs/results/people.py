"""A population by area, year, sex and age, as the array that jobs deliver and reports show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlproj.catalogue import t
from xlproj.headings import sex_label
from xlproj.inputs.labels.areas import Area
from xlproj.inputs.tables.table import NO_AGE
from xlproj.methods import single_ages

# Sprague's multipliers for a group reach two groups further, and leave the last one whole.
_GROUPS_BEYOND = 4


@dataclass(frozen=True)
class People:
    """`values` is areas × years × sexes × ages; for totals, the last two axes have length one.

    `ages` has the groups' lower bounds, the last being open.
    """

    areas: Mapping[str, Area]
    years: Sequence[int]
    values: NDArray[Any]
    ages: Sequence[int]

    @classmethod
    def of(
        cls, values: NDArray[Any], areas: Mapping[str, Area], years: Sequence[int], width: int = 5
    ) -> "People":
        groups = values.shape[-1]
        ages = range(0, width * groups, width) if groups > 1 else [NO_AGE]
        return cls(areas, years, values, ages)

    @property
    def has_ages(self) -> bool:
        return self.ages[0] != NO_AGE

    @property
    def has_single_ages(self) -> bool:
        return 1 in self.ages

    @property
    def sexes(self) -> list[str]:
        return ["F", "M"] if self.values.shape[2] == 2 else [""]

    @property
    def totals(self) -> NDArray[Any]:
        """Areas × years."""
        return np.asarray(self.values.sum(axis=(2, 3)))

    @property
    def can_be_split(self) -> bool:
        return self.ages[-1] >= 5 * single_ages.FEWEST_CLOSED

    def summed(self) -> "People":
        return People.of(self.totals[:, :, None, None], self.areas, self.years)

    def in_year(self, year: int) -> "People":
        return replace(self, years=[year], values=self.values[:, [self.years.index(year)]])

    def in_groups(self, bounds: Sequence[int]) -> "People":
        """Regroup single ages or five-year groups. A group that a bound cuts is split first."""
        if list(bounds) == list(self.ages):
            return self
        cuts = set(bounds) - set(self.ages)
        finer = self._split_up_to(max(cuts)) if cuts else self
        starts = np.searchsorted(finer.ages, bounds)
        values = np.add.reduceat(finer.values, starts, axis=-1, dtype=finer.values.dtype)
        return replace(self, values=values, ages=bounds)

    def rows(self) -> pd.DataFrame:
        """The columns of the CSV format. `sex` is empty and `age` is `NO_AGE` for totals.

        The labels are categories, which are quick to write.
        """
        names = [each.name for each in self.areas.values()]
        labels = {"area": (0, list(self.areas)), "name": (0, names), "year": (1, self.years)}
        labels |= {"sex": (2, self.sexes), "age": (3, self.ages)}
        columns: dict[str, Any] = {}
        for name, (axis, values) in labels.items():
            known = pd.Categorical(np.array(values))
            codes = known.codes.reshape([-1 if at == axis else 1 for at in range(4)])
            columns[name] = pd.Categorical.from_codes(
                np.broadcast_to(codes, self.values.shape).ravel(), dtype=known.dtype, validate=False
            )
        columns["population"] = self.values.ravel()
        return pd.DataFrame(columns, copy=False)

    def table(self, columns: Mapping[str, NDArray[Any]], *by: str) -> pd.DataFrame:
        """Columns of areas × `by` ("year", "sex" or both), under headings and beside labels."""
        choices = {"year": list(map(str, self.years)), "sex": list(map(sex_label, self.sexes))}
        shape = (len(self.areas), *(len(choices[axis]) for axis in by))
        area, *others = np.indices(shape).reshape(len(shape), -1)
        labels = {
            t("report.area"): np.array(list(self.areas), object)[area],
            t("report.name"): np.array([each.name for each in self.areas.values()], object)[area],
        }
        for axis, at in zip(by, others, strict=True):
            labels[t(f"report.{axis}")] = np.array(choices[axis], object)[at]
        return pd.DataFrame(labels | {name: values.ravel() for name, values in columns.items()})

    def _split_up_to(self, age: int) -> "People":
        """Single ages at least up to `age`, in whole people that keep each five-year group."""
        count = max(age // 5 + _GROUPS_BEYOND, single_ages.FEWEST_CLOSED + 1)
        young = self.values[..., :count].astype(float)
        singles = single_ages.whole_within_groups(single_ages.sprague(young), young)
        values = np.concatenate([singles.astype(np.int64), self.values[..., count:]], axis=-1)
        return replace(self, values=values, ages=[*range(singles.shape[-1]), *self.ages[count:]])
