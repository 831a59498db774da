import datetime
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import convert
from xlproj import InputError
from xlproj.inputs.files import limits
from xlproj.inputs.options import ReadOptions
from xlproj.inputs.tables.population import read_population
from xlproj.reports.csv_files import table_rows, write_csv

HEADER = ["Município", "Sexo", "Ano", "0 a 4 anos", "5 a 9 anos", "10 anos ou mais"]
ROWS = [
    ["Açu (RN)", "Mulheres", 2022, 1230, 987, 1234567],
    ["Açu (RN)", "Homens", 2022, 2010, 0, 45000],
]
EXPECTED = [1230, 987, 1234567, 2010, 0, 45000]
SPELLINGS = [
    str,
    "{:,}".format,
    "{:,.1f}".format,
    lambda n: f"{n:,}".replace(",", "."),
    lambda n: f"{n:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda n: f"{n:,}".replace(",", "\u00a0"),
]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@settings(max_examples=150)
@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([str, str.upper, str.lower, " {} ".format]),
    st.sampled_from(["", "População residente, por sexo; idade\n\n", "Tabela 1\nFonte: IBGE\n"]),
    st.sampled_from(SPELLINGS),
)
def test_resavings_give_the_same(
    tmp_path_factory, encoding, separator, newline, case, title, spell
):
    rows = [HEADER] + [[*row[:3], *map(spell, row[3:])] for row in ROWS]
    fields = [[case(str(cell)) for cell in row] for row in rows]
    lines = [separator.join(f'"{x}"' if separator in x else x for x in row) for row in fields]
    path = tmp_path_factory.mktemp("saved") / "table.csv"
    path.write_bytes((title + "\n".join(lines) + "\n").replace("\n", newline).encode(encoding))
    table = read_population(path)
    assert table.rows.population.tolist() == EXPECTED
    assert [area.name_key for area in table.areas.values()] == [("acu", "RN")]


@pytest.mark.parametrize("extension", ["xlsx", "xlsm", "xls", "ods"])
def test_workbook_formats_with_dates_and_error_cells(tmp_path, extension):
    header = [*HEADER[:4], datetime.date(2026, 9, 5), HEADER[5]]
    paths = [
        workbook(tmp_path / "good.xlsx", Notas=[["Leia-me"]], Dados=[[], header, *ROWS]),
        workbook(tmp_path / "bad.xlsx", Dados=[["area", 2022], ["A", 5], ["B", "=1/0"]]),
    ]
    good, bad = convert(paths, extension, tmp_path / "out")
    assert read_population(good).rows.population.tolist() == EXPECTED
    with pytest.raises(InputError, match='sheet "Dados", cell B3: the cell holds the error'):
        read_population(bad)
    good.write_bytes(good.read_bytes()[:1500])
    with pytest.raises(InputError, match="truncated or damaged"):
        read_population(good)


def test_the_finest_sheet_unless_one_is_named(tmp_path):
    path = workbook(
        tmp_path / "two.xlsx",
        UFs=[["UF", 2022], ["Acre", 8], ["Bahia", 90], ["Ceará", 70]],
        Cidades=[["Município", 2022], ["Ipu (CE)", 3], ["Crato (CE)", 5]],
    )
    assert list(read_population(path).areas) == ["Ipu (CE)", "Crato (CE)"]
    assert list(read_population(path, ReadOptions(sheet="ufs")).areas) == ["Acre", "Bahia", "Ceará"]
    with pytest.raises(InputError, match="one of: UFs, Cidades"):
        read_population(path, ReadOptions(sheet="Plan1"))


def test_sheets_continue_one_another_but_may_not_contradict(tmp_path):
    first, second = (
        [["Nome", "População"], ["A", 1], ["B", 2]],
        [["Nome", "População"], ["A", 3], ["B", 4]],
    )
    path = workbook(tmp_path / "years.xlsx", **{"2010": first, "Censo 2022": second})
    assert read_population(path).rows.population.tolist() == [1, 2, 3, 4]
    path = workbook(tmp_path / "rivals 2022.xlsx", Baixa=first, Alta=second)
    with pytest.raises(InputError, match="--sheet"):
        read_population(path)


def test_xlprojs_own_csv_reads_back(tmp_path):
    (tmp_path / "in.csv").write_text(
        "nome;parent;ano;0-4;5+\n=A;Sul;2022;1,2345;1,234\n-B;Norte;2022;3;4\n"
    )
    first = read_population(tmp_path / "in.csv")
    write_csv(table_rows(first), tmp_path / "out.csv")
    second = read_population(tmp_path / "out.csv")
    assert (second.areas, list(second.areas)) == (first.areas, ["=A", "-B"])
    assert second.rows.equals(first.rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"<html><table>", "not a workbook or a CSV"),
        (
            b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)),
            "not a workbook or a CSV|encoding",
        ),
        (b"area;2010;2022\nA;10;20\nB;30;40\nC;5", "line 4 stops in mid-row"),
        (b'area;2022\n"A;1\nB;2\nC;3\nD;4\n', "never closed"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_files_that_cannot_be_read(tmp_path, content, message):
    (tmp_path / "file.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=f"file.xlsx: .*({message})"):
        read_population(tmp_path / "file.xlsx")


def test_limits(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="17,179,869,184 cells"):
        read_population(tmp_path / "far.xlsx")

    row = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell {}/></table:table-row>'
    with zipfile.ZipFile(tmp_path / "far.ods", "w") as archive:
        cell = 'table:number-columns-repeated="1000" office:value-type="float" office:value="1"'
        archive.writestr("content.xml", f"<table:table>{row.format(cell)}</table:table>")
    with pytest.raises(InputError, match="1,000,000,000 cells"):
        read_population(tmp_path / "far.ods")

    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read_population(tmp_path / "far.xlsx")
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="Split it"):
        read_population(tmp_path / "far.xlsx")


def test_too_many_columns_are_refused(tmp_path):
    (tmp_path / "wide.csv").write_text("a," * 200_000 + "\n" + "1," * 200_000 + "\n")
    with pytest.raises(InputError, match="200,001 columns, and the limit is 16,384"):
        read_population(tmp_path / "wide.csv")


@pytest.mark.parametrize("encoding", ["cp850", "cp1252"])
def test_accents_in_either_code_page(tmp_path, encoding):
    (tmp_path / "old.csv").write_bytes("Município;2022\nAçu;5\nSão José;7\n".encode(encoding))
    assert list(read_population(tmp_path / "old.csv").areas) == ["Açu", "São José"]


def test_a_zipped_csv_of_the_census_aggregates(tmp_path):
    headings = ";".join(f"V0{number}" for number in range(1006, 1042))
    figures = ";".join(map(str, [330, 110, 220, *[10] * 11, *[20] * 11, *[30] * 11]))
    with zipfile.ZipFile(tmp_path / "bairros.zip", "w") as archive:
        archive.writestr("a.csv", f"CD_BAIRRO;NM_BAIRRO;{headings}\n2408102001;Rocas;{figures}\n")
    table = read_population(tmp_path / "bairros.zip", ReadOptions(year=2022))
    assert table.rows.groupby("sex").population.sum().to_dict() == {"F": 220, "M": 110}
    assert table.rows.age.unique().tolist() == [0, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70]
    assert not table.notices
