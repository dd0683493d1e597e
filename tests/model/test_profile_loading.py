"""Profiles and aspect tables as people save them, and what is said about bad ones."""

import datetime
import io
import os
import zipfile

import openpyxl
import pytest

from eulynx_model.errors import UsageError
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_reference.profiles import reference_profile
from eulynx_runner.campaign.profiles import load_profiles
from eulynx_runner.cli import main

PROFILE = """\
[laboratory]
place = "Zürich"
[rasta]
transport = "udp"
device_id = 0x61
channels = [{ local = "127.0.0.1:9998", remote = "127.0.0.1:8888" }]
[sci]
interlocking_id = "EIL"
technical_id = "LS"
operational_id = "N1"
checksum = "01 FF"
[signal]
aspects = "aspects.csv"
default_luminosity = "night"
outputs = { balise = "eurobalise" }
roles = { most_restrictive = "stop", aspect_1 = "60" }
[[rigs]]
kind = "http"
url = "http://127.0.0.1:8080"
"""
ROWS = [
    ["name", "vector", "lamps", "flashing", "degrades_to"],
    ["stop", "01 FF FF FF FF FF", "red", "", ""],
    ["60", "04 01 06 02 03 04", "red+grün", "white", "stop"],
]
TABLE = "".join(",".join(row) + "\n" for row in ROWS)
ASPECTS = [
    ("stop", "01ffffffffff", ("red",), (), None),
    ("60", "040106020304", ("red", "grün"), ("white",), "stop"),
]


@pytest.fixture
def load(tmp_path):
    def load(profile=PROFILE, table=TABLE):
        for name, content in (("profile.toml", profile), ("aspects.csv", table)):
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_profiles([tmp_path / "profile.toml"])[0]

    return load


def aspects_of(profile):
    return [(a.name, a.vector.hex(), a.lamps, a.flashing, a.degrades_to) for a in profile.signal.aspects]


def workbook(*sheets, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append([cell if cell != "" else None for cell in row])
    edit(sheet)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, line_end):
    profile = load(*(text.replace("\n", line_end).encode(encoding) for text in (PROFILE, TABLE)))
    assert (profile.laboratory.place, aspects_of(profile)) == ("Zürich", ASPECTS)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("[rasta]", "[RaSTA]"),
        ('transport = "udp"', 'Transport = "UDP"'),
        ('default_luminosity = "night"', 'Default-Luminosity = "Night"'),
        ('"stop"', '"STOP"'),
        ("0x61", '"0x61"'),
        ('"01 FF"', '"0x01,0xFF"'),
        ('"01 FF"', '"01ff"'),
    ],
)
def test_other_spellings_mean_the_same(load, clean, typed):
    assert load(PROFILE.replace(clean, typed)) == load()


@pytest.mark.parametrize(
    ("clean", "typed", "said"),
    [
        ("transport", "trasnport", "rasta.trasnport: there is no such key; did you mean transport?"),
        ("checksum", "chekcsum", "sci.chekcsum: there is no such key; did you mean checksum?"),
        ("[sci]", "[sci]\nt_max_ms = 900", "sci.t_max_ms: there is no such key; it belongs under [rasta]"),
        ('"udp"', '"udp"\nTransport = "tcp"', "rasta.Transport: this repeats the key transport; keep one"),
        ('"night"', '"nihgt"', "signal.default_luminosity: there is no choice 'nihgt'; did you mean night?"),
        ('"stop"', '"stpo"', "signal: roles: there is no aspect 'stpo'; did you mean stop?"),
        ("url", "ulr", "rigs[0].ulr: there is no such key; did you mean url?"),
        ('"http"', '"htp"', "rigs[0].kind: there is no kind of rig 'htp', built in or installed; did you mean http?"),
        ('"http"', '"none"', "rigs[0].url: there is no such key"),
        ("0x61", "true", "rasta.device_id: must be a number, not true or false"),
        ("0x61", "-1", "rasta.device_id: must be at least 0, not -1"),
        ('"N1"', "1", "sci.operational_id: must be text in quotes, not 1"),
        ('operational_id = "N1"', "", "sci.operational_id: this is missing; add it"),
        (":8888", "", "rasta.channels[0].remote: '127.0.0.1' is not an address with a port"),
        ("[sci]", 'md4_key = "withheld"\n[sci]', 'rasta.md4_key: "withheld" only stands for the key in evidence'),
        ('"01 FF"', "01 FF", "line 11: checksum: this is not TOML"),
        ('"udp"', "\u201cudp\u201d", "line 4: transport: this is not TOML (Invalid value); replace the curly quotes"),
        ("aspects.csv", r"C:\Users\a.csv", "write a Windows path with forward slashes"),
        ("aspects.csv", "other.csv", "other.csv: there is no such file"),
    ],
)
def test_a_mistake_gets_one_line_with_file_key_and_remedy(load, clean, typed, said):
    with pytest.raises(UsageError) as caught:
        load(PROFILE.replace(clean, typed, 1))
    [line] = str(caught.value).splitlines()
    assert "profile.toml: " in line
    assert said in line


@pytest.mark.parametrize("key", ["0x1234abcd", '"1234abcd', '"1234abcd 00"'])
def test_a_wrong_key_is_not_repeated(load, key):
    with pytest.raises(UsageError, match="md4_key") as caught:
        load(PROFILE.replace("[sci]", f"md4_key = {key}\n[sci]"))
    assert "1234abcd" not in str(caught.value)
    assert str(0x1234ABCD) not in str(caught.value)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "holds no settings"),
        ("#" * (3 << 20), "larger than the limit"),
        ("a = " + "[" * 100_000, "nested more than 16 deep"),
        ("a = " + "[" * 20 + "]" * 20, "nested more than 16 deep"),
        ("a." * 500_000 + "a = 1", "nested more than 16 deep"),
        ("a = " + "9" * 10_000, "thousands of digits"),
        ("".join(f"key{n} = 1\n" for n in range(5000)), "and more; mend these first"),
        (bytes(range(1, 256)) + b"\0", "this is not text"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_absurd_files_are_refused(load, content, said):
    with pytest.raises(UsageError, match=said) as caught:
        load(content)
    assert len(str(caught.value)) < 10_000


def test_a_pipe_is_refused_rather_than_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(UsageError, match="no regular file"):
        load_profile(tmp_path / "pipe")


def test_a_bad_profile_exits_2_and_writes_nothing(tmp_path, capsys):
    (tmp_path / "profile.toml").write_text("[rsata]\n")
    assert main(["run", "--profile", str(tmp_path / "profile.toml"), "--out", str(tmp_path / "out")]) == 2
    assert "did you mean rasta?" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_what_is_written_is_read_back(load):
    profile = reference_profile("day-changeable-stepwise-dark-outputs-lamps-two")
    assert load(dump_profile(profile)) == profile


@pytest.mark.parametrize(
    "table",
    [
        TABLE.replace(",", ";").replace("+", ", "),
        TABLE.replace(",", "\t"),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Aspects of N1, issue 3\n\nname\n" + TABLE.replace("\n", "\n,,,,\n\n") + "# checked\n" + ",".join(ROWS[0]),
        TABLE.replace("name,vector", " Aspect , Signal Vector").replace("degrades_to", "DEGRADES TO"),
        TABLE.replace("red+", "RED+").replace("white,stop", "white,Stop").replace("red,,", "red,-,n/a"),
        TABLE.replace("01 FF FF FF FF FF", '"0x01,0xFF,0xFF,0xFF,0xFF,0xFF"').replace(
            "04 01 06 02 03 04", "40106020304"
        ),
        TABLE.replace("degrades_to", "degrades_to,Comment,# drawing").replace("stop\n", "stop,new,7\n"),
        TABLE.replace("vector", ",".join(f"byte {n}" for n in range(43, 49)))
        .replace("01 FF FF FF FF FF", "1,ff,FF,0xFF,FF,FF")
        .replace("04 01 06 02 03 04", "4,1,6,2,3,4"),
        workbook([["Title"], [], *ROWS[:2], [], [60, 40106020304, *ROWS[2][2:]]]),
        workbook([["Cover", datetime.date(2025, 1, 1)]], [["", *row] for row in ROWS]),
    ],
    ids=lambda table: "xlsx" if isinstance(table, bytes) else "csv",
)
def test_tables_as_people_save_them(load, table):
    assert aspects_of(load(table=table)) == ASPECTS


def test_rules_and_outputs_in_cells(load):
    table = (
        "name;vector;lamps;degradation rules;outputs;route rules\nstop;01ffffffffff;red\n"
        "60;04ffffffffff;green;lamp=green, information=2, to=stop | to=stop;balise=t1;route=1, Balise=t2\n"
    )
    aspect = load(table=table).signal.aspect("60")
    assert [(r.lamp, r.information, r.to) for r in aspect.degradation_rules] == [
        ("green", 2, "stop"),
        (None, None, "stop"),
    ]
    assert aspect.outputs == {"balise": "t1"}
    assert [(r.route, r.outputs) for r in aspect.route_rules] == [(1, {"balise": "t2"})]


def test_a_cell_merged_over_rows_speaks_for_each(load):
    profile = load(table=workbook(ROWS, edit=lambda sheet: sheet.merge_cells("C2:C3")))
    assert profile.signal.aspect("60").lamps == ("red",)


def test_one_of_several_sheets_must_be_named(load, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(workbook(ROWS[:2], ROWS))
    with pytest.raises(UsageError, match=r"name one, as in 'a\.xlsx#S0'"):
        load(PROFILE.replace("aspects.csv", "a.xlsx"))
    assert aspects_of(load(PROFILE.replace("aspects.csv", "a.xlsx#s1"))) == ASPECTS


def with_cell(place, value):
    return workbook(ROWS, edit=lambda sheet: sheet.__setitem__(place, value))


def archive(content):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("xl/worksheets/sheet1.xml", content)
    return data.getvalue()


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (TABLE.replace("flashing", "flahsing"), "row 1: there is no column 'flahsing'; did you mean flashing?"),
        (TABLE.replace("flashing", "Lamps"), "row 1: two columns hold the lamps"),
        (TABLE.replace("+", ","), "row 3: 'stop' stands in column 6, which has no heading"),
        (TABLE.replace("red,", '"red,'), "row 2: this is not CSV"),
        (TABLE.replace("01 FF", "01"), "row 2: vector: a signal vector has six bytes"),
        (TABLE.replace("04 01 06 02 03 04", "4.01E+10"), "row 3: vector: a spreadsheet has turned this into"),
        (TABLE.partition("\n")[2], "no row names the columns"),
        (TABLE.partition("\n")[0], "the table has no aspects"),
        (with_cell("B3", 40106020300), "row 3: vector: a spreadsheet has turned this into the number"),
        (with_cell("C3", 1.2), "row 3: lamps: the spreadsheet has turned this into the number 1.2"),
        (with_cell("A3", datetime.date(2025, 2, 1)), "row 3: name: the spreadsheet has turned this into a date"),
        (with_cell("E3", "=A2"), "row 3: degrades_to: its formula has no result"),
        (with_cell("E3", "#REF!"), "row 3: degrades_to: the cell holds the error #REF!"),
        (workbook(ROWS)[:900], "a damaged one"),
        (archive(b" " * (20 << 20)), "the workbook is too large"),
        (archive(b'<mergeCell ref="A1:XFD1048576"/>'), "the workbook is too large"),
        (archive(b'<!DOCTYPE a [<!ENTITY a "aaaa">]>'), "XML entities"),
        (bytes.fromhex("d0cf11e0a1b11ae1"), "an old .xls file"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) and "\n" not in value else "table",
)
def test_a_table_that_cannot_be_read_for_sure_is_refused(load, table, said):
    with pytest.raises(UsageError) as caught:
        load(table=table)
    assert "aspects.csv" in str(caught.value)
    assert said in str(caught.value)
