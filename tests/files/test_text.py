import gzip

import pytest

from tests.support.tables import write, write_workbook
from wavefarm.files import text
from wavefarm.files.tables.cells import heading
from wavefarm.files.tables.delimited import split_table
from wavefarm.files.tables.reading import read_tables
from wavefarm.files.text import read_text
from wavefarm.model.errors import InputError, LimitError


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_usual_encodings_give_one_text(tmp_path, encoding):
    assert read_text(write(tmp_path, "Île 5°\r\nx\ry\n".encode(encoding))) == "Île 5°\nx\ny\n"


def test_one_stray_byte_leaves_the_other_letters_alone(tmp_path):
    assert read_text(write(tmp_path, "Даза ".encode() + b"\xe9")) == "Даза é"


def test_gzip_is_unpacked_within_the_limit(tmp_path, monkeypatch):
    path = write(tmp_path, gzip.compress(b"1 2\n" * 1000))
    assert read_text(path) == "1 2\n" * 1000
    monkeypatch.setattr(text, "LARGEST_FILE_BYTES", 3000)
    with pytest.raises(LimitError):
        read_text(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b" \n", "is empty"), (bytes(range(256)), "binary"), (b"\x1f\x8b\x08junk", "cannot be read")],
)
def test_what_is_not_text_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(write(tmp_path, content))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: no such file"):
        read_text(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


@pytest.mark.parametrize(
    ("line", "numbers"),
    [
        ("1,5;2,25", [1.5, 2.25]),
        ("269,830;2,780", [269.83, 2.78]),
        ("269.830;2.780", [269.83, 2.78]),
        ("512.345;5.432.100,5", [512345, 5432100.5]),
        ('"512,345","5,432,100.5"', [512345, 5432100.5]),
        ("512 345;5\xa0432\xa0100,5", [512345, 5432100.5]),
        ("0,5 1,5", [0.5, 1.5]),
        ("0,65", [0, 65]),
        ("−１.5\t2e3", [-1.5, 2000]),
    ],
)
def test_separators_and_decimal_marks(line, numbers):
    assert [float(cell) for cell in split_table(line).rows[0].cells] == numbers


def test_a_number_that_can_be_read_two_ways_is_refused():
    with pytest.raises(InputError, match=r"line 2, column 1: 1,250 may mean 1\.250 or 1250"):
        split_table("x\ty\n1,250\t300\n")


@pytest.mark.parametrize(
    ("cell", "words", "unit"),
    [
        ("Hs (cm)", ("hs",), "cm"),
        ("x_m", ("x",), "m"),
        ("Wave height in feet", ("wave", "height"), "ft"),
        ("omega [rad/s]", ("omega",), "rad/s"),
        ("waveHs", ("wave", "hs"), None),
        ("Period (Tp)", ("period", "tp"), None),
    ],
)
def test_headings_give_words_and_a_unit(cell, words, unit):
    assert (heading(cell).words, heading(cell).unit) == (words, unit)


def test_a_workbook_number_is_never_taken_for_thousands(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append([1.234, "2,5"])
    book.save(tmp_path / "mixed.xlsx")
    (table,) = read_tables((tmp_path / "mixed.xlsx").read_bytes())
    assert [float(cell) for cell in table.rows[0].cells] == [1.234, 2.5]


def test_a_sheet_is_chosen_by_name(tmp_path):
    content = write_workbook(tmp_path, One="1,2", Two="3,4").read_bytes()
    assert [table.sheet for table in read_tables(content, "two")] == ["Two"]
    with pytest.raises(InputError, match="no sheet 'Three', only 'One', 'Two'"):
        read_tables(content, "Three")
