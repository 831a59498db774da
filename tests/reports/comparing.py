"""Comparing workbooks that were written on different machines."""

import re
import zipfile

import numpy as np

# A cell's stored value, or a chart's copy of it.
_STORED = re.compile(rb"(?<=v>)(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)(?=</(?:c:)?v>)")


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def differing_parts(first, second):
    """A fit's last digits depend on the processor. All but stored numbers must be the same."""

    def same(name):
        one, other = (_STORED.split(each.get(name, b"")) for each in (first, second))
        numbers = ([float(text) for text in each[1::2]] for each in (one, other))
        return one[::2] == other[::2] and np.allclose(*numbers, rtol=1e-6, atol=1e-8)

    return [name for name in sorted({*first, *second}) if not same(name)]
