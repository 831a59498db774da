"""How large an input may be. All Brazil by sex and single age is about 7 million cells."""

from xlproj.catalogue import t
from xlproj.errors import InputError

MEGABYTE = 2**20
MOST_FILE_BYTES = 300 * MEGABYTE
MOST_UNPACKED_BYTES = 1000 * MEGABYTE
MOST_CELLS = 40_000_000
MOST_COLUMNS = 16_384  # as in Excel


def check_file_size(size: int) -> None:
    """Refuse a file of `size` bytes if that is too much to read into memory."""
    if size > MOST_FILE_BYTES:
        raise InputError(
            t("files.too_large", size=size / MEGABYTE, most=MOST_FILE_BYTES / MEGABYTE)
        )


def check_unpacked_size(size: int) -> None:
    """Refuse a zipped workbook whose contents would take too many bytes once unpacked."""
    if size > MOST_UNPACKED_BYTES:
        most = MOST_UNPACKED_BYTES / MEGABYTE
        raise InputError(t("files.too_large_unpacked", size=size / MEGABYTE, most=most))


def check_size(rows: int, columns: int) -> None:
    """Refuse a table that is too wide, or has too many cells."""
    if columns > MOST_COLUMNS:
        raise InputError(t("files.too_many_columns", columns=columns, most=MOST_COLUMNS))
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    """Refuse a table that has more cells than `MOST_CELLS`."""
    if cells > MOST_CELLS:
        raise InputError(t("files.too_many_cells", cells=cells, most=MOST_CELLS))
