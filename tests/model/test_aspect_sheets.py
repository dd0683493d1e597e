"""Aspect tables as signal engineers keep them."""

import io
import re

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from eulynx_model.errors import UsageError
from eulynx_model.profile.slips import slips_in
from eulynx_reference.profiles import reference_profile
from eulynx_runner.campaign.plan import DEFAULT_CONFIGURATIONS
from eulynx_runner.campaign.profiles import load_profiles

PROFILE = """
[rasta]
transport = "udp"
channels = [{ local = "127.0.0.1:9998", remote = "127.0.0.1:8888" }]
[sci]
interlocking_id = "EIL"
technical_id = "LS"
operational_id = "N1"
checksum = ""
[signal]
aspects = "sheet"
outputs = { Zs2 = "indicator" }
roles = { most_restrictive = "halt" }
[signal.table]
"""
HEADER = "name;vector;lamps;flashing;degrades to\n"
STOP, CAUTION = "halt;01 FF FF FF FF FF;rot;;\n", "warn;07 FF FF FF FF FF;gelb;;\n"
PLAIN = f"{HEADER}{STOP}go;05 FF 10 FF FF FF;weiß;grün;halt\n"
ASPECTS = [("halt", "01ffffffffff", ("rot",), (), None), ("go", "05ff10ffffff", ("weiß",), ("grün",), "halt")]
GERMAN = (
    'columns = { name = "Begriff", vector = "Vektor", lamps = "Lampen", flashing = "Blinkend", degrades_to = "Ersatz" }'
)
MATRIX = (
    "Lfd. Nr.;name;vector;rot;weiß;grün;spare;degrades to\n1;halt;01FFFFFFFFFF;X;;-;;\n2;go;05FF10FFFFFF;0;x;B;;halt\n"
)
BYTES = "name;byte 43;byte 44;byte 45;byte 46;byte 47;byte 48;lamps;flashing;degrades to\n"


@pytest.fixture
def load(tmp_path):
    def aspects(table, layout=""):
        (tmp_path / "p.toml").write_text(PROFILE + layout, encoding="utf-8")
        (tmp_path / "sheet").write_bytes(table if isinstance(table, bytes) else table.encode())
        signal = load_profiles([tmp_path / "p.toml"])[0].signal
        return [(a.name, a.vector.hex(), a.lamps, a.flashing, a.degrades_to) for a in signal.aspects]

    return aspects


def workbook(text, edit):
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append([cell or None for cell in line.split(";")])
    edit(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_columns(*cells):
    return "".join(f"{cell};{line}\n" for cell, line in zip(cells, PLAIN.splitlines(), strict=True))


def two_header_rows(sheet):
    for span in ("A1:A2", "B1:B2", "C1:E1", "F1:F2"):
        sheet.merge_cells(span)


LAYOUTS = {
    "own headings": (PLAIN.replace(HEADER, "Signal 12\nBEGRIFF;Vektor;Lampen;Blinkend;Ersatz\n"), GERMAN),
    "running number": (with_columns("Zeile", "10.", "20."), ""),
    "running number with no heading": (with_columns("", "0", "1"), ""),
    "notes": (with_columns("Bemerkungen", "alt", ""), ""),
    "left out": (with_columns("Aspect", "a", "b"), 'leave_out = ["aspect"]'),
    "a column for each lamp": (MATRIX, ""),
    "own marks": (MATRIX.replace("X", "D").replace("x", "d").replace("B", "1"), 'steady = ["D"]\nflashing = ["1"]'),
    "named lamps": (MATRIX, 'lamp_columns = ["rot", "weiß", "grün"]\nleave_out = ["spare"]'),
    "two header rows": (
        workbook(
            "name;vector;Lamps;;;degrades to\n;;rot;weiß;grün\nhalt;01FFFFFFFFFF;X\ngo;05FF10FFFFFF;;X;B;halt",
            two_header_rows,
        ),
        "",
    ),
    "decimal": (PLAIN.replace("FF", "255").replace("10", "16"), 'bytes = "decimal"'),
    "decimal columns": (
        f"{BYTES}halt;1;255;255;255;255;0xFF;rot\ngo;5.0;255;16;255;255;255;weiß;grün;halt",
        'bytes = "Decimal"',
    ),
    "decomposed umlaut": (PLAIN.replace("ü", "u\u0308"), ""),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_layouts_give_the_same_table(load, layout, capsys):
    assert load(*LAYOUTS[layout]) == ASPECTS
    assert capsys.readouterr().err == ""


def test_a_wildcard_gives_an_aspect_for_each_value(load):
    rows = "warn({xx});07 FF xx FF FF FF;gelb,Zs3-{xx};;\ngo;04FFXXFFFFFF;grün,Zs3-{XX};;warn({xx})\n"
    rows += "far;05 FF xx FF ? FF;Zs3-{xx},to-{?};grün;go\n"
    aspects = load(HEADER + STOP + rows, 'wildcards = { xx = ["06", "09-0A"], "?" = [1, 16] }')
    assert len(aspects) == 1 + 3 + 3 + 6
    assert aspects[3] == ("warn(10)", "07ff0affffff", ("gelb", "Zs3-10"), (), None)
    assert aspects[4] == ("go 6", "04ff06ffffff", ("grün", "Zs3-6"), (), "warn(6)")
    assert aspects[-1] == ("far 10 16", "05ff0aff10ff", ("Zs3-10", "to-16"), ("grün",), "go 10")


@pytest.mark.parametrize(
    ("table", "layout", "said"),
    [
        (LAYOUTS["own headings"][0], "", "give your own headings as columns in [signal.table]"),
        (
            PLAIN,
            'columns = { lamps = "Lampen" }',
            "no heading 'Lampen', which [signal.table] names; did you mean lamps?",
        ),
        (PLAIN, 'columns = { Begriff = "name" }', 'write ours first, as in name = "Begriff"'),
        (with_columns("Speed km/h", "60", "40"), "", "there is no column 'Speed km/h'"),
        (with_columns("checked", "X", "X"), "", "there is no column 'checked'"),
        (MATRIX.replace(";;-;", ";(X);-;"), "", "row 2: weiß: '(X)' is no mark of a lamp"),
        (MATRIX, 'flashing = ["x"]', "signal.table: the mark 'x' is both"),
        (LAYOUTS["decimal"][0], "", "row 2: vector: '255' is no byte; if the table is decimal"),
        (PLAIN, 'bytes = "decimal"', "row 2: vector: 'FF' is no byte; decimal bytes go"),
        (PLAIN.replace("10", "xx"), "", "row 3: vector: 'xx' is no byte; if it stands for several"),
        (PLAIN, 'wildcards = { FF = "01" }', "a word that is no byte"),
        (PLAIN, 'wildcards = { xx = "09-01" }', "'09-01' is no byte, and no range"),
        (
            f"{HEADER}{STOP}all;p q r s FF FF;x;;",
            "".join(f'wildcards.{w} = "00-FF"\n' for w in "pqrs"),
            "more than 1000",
        ),
    ],
    ids=range(13),
)
def test_what_cannot_be_read_for_sure_is_refused(load, table, layout, said):
    with pytest.raises(UsageError, match=re.escape(said)):
        load(table, layout)


def strike_row(sheet):
    for cell in sheet[3]:
        cell.font = Font(strike=True)


def strike_a_lamp(sheet):
    sheet["C3"] = CellRichText("weiß, ", TextBlock(InlineFont(strike=True), "gelb"))


def hide_row(sheet):
    sheet.row_dimensions[3].hidden = True


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (workbook(PLAIN, strike_row), "row 3: the row is struck through, but is read"),
        (workbook(PLAIN, strike_a_lamp), "row 3: 'weiß, gelb' is struck through"),
        (workbook(PLAIN, hide_row), "row 3: the row is hidden"),
        *(
            (f"{PLAIN}far;04 FF FF FF FF FF;{typed};;\n", f"the lamp {typed!r} stands beside")
            for typed in ("gruen", "grun", "weiss-", "wieß", "grn")
        ),
        (f"{PLAIN}warn;07 FF FF FF FF FF;gelb;;go\n", "'warn' degrades to 'go', which looks more permissive: caution"),
        (f"{HEADER}{STOP}{CAUTION}slow;07 FF 04 FF FF FF;gelb,4;;warn\n", "the speed indicator is gone"),
        (f"{HEADER}{STOP}a;07 FF 06 FF FF FF;gelb,6;;\nb;04 FF 04 FF FF FF;grün,4;;a\n", "rises from 4 to 6"),
        (f"{HEADER}{STOP}{CAUTION}go;04 FF FF FF FF FF;gelb;;\n", "'warn' and 'go' have different basic aspects"),
    ],
    ids=range(12),
)
def test_what_looks_like_a_slip_gives_one_warning(load, capsys, table, said):
    load(table)
    [warning] = capsys.readouterr().err.splitlines()
    assert warning.startswith("warning: ") and said in warning


def test_lamps_that_are_rightly_alike_give_no_warning(load, capsys):
    load(f"{HEADER}{STOP}go;04 FF FF FF FF FF;Zs3-6,Zs3v-6,Zs3-16,Zs31-6,yellowA,yellowB,yellow,green-1,green-2;;\n")
    assert capsys.readouterr().err == ""
    assert [slip for name in DEFAULT_CONFIGURATIONS for slip in slips_in(reference_profile(name).signal)] == []


def test_a_copy_of_a_signal_finds_its_own_aspects():
    signal = reference_profile("day-changeable-stepwise-dark").signal
    changed = signal.most_restrictive.model_copy(update={"lamps": ("other",)})
    assert signal.model_copy(update={"aspects": (changed,)}).most_restrictive is changed
    assert signal.most_restrictive is not changed and signal == signal.model_validate(signal.model_dump())
