import argparse
import json
import subprocess
import sys

import pytest

from eulynx_codecs import sci
from eulynx_runner.commands import decode
from support.shared import shared_file

NIGHT = sci.CdSetLuminosity("EIL1", "Süd", sci.Luminosity.NIGHT)


def run(*words):
    parser = argparse.ArgumentParser()
    decode.add_arguments(parser)
    return decode.main(parser.parse_args(words))


@pytest.mark.parametrize("words", [[sci.encode(NIGHT).hex()], sci.encode(NIGHT).hex(" ").upper().split()])
def test_json_holds_the_fields(capsys, words):
    assert run(*words, "--json") == 0
    assert json.loads(capsys.readouterr().out) == sci.fields(NIGHT)


def test_the_table_gives_meanings_and_requirements(capsys):
    assert run(sci.encode(NIGHT).hex()) == 0
    last_row = capsys.readouterr().out.splitlines()[-1]
    assert last_row.split() == ["43", "luminosity", "02", "night", "Eu.SCI-LS.PDI.200,", "Eu.SCI-LS.PDI.280"]


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_an_invalid_telegram_exits_1_with_the_cause(capsys, options):
    assert run(sci.forge(NIGHT, luminosity=0xFE).hex(), *options) == 1
    assert "byte 43 (luminosity): 0xFE is not permitted" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["", "xyz", "301"])
def test_text_that_is_not_hex_exits_2(capsys, text):
    assert run(text) == 2
    assert capsys.readouterr().err.startswith("error: ")


def test_decoding_loads_no_heavy_library():
    program = (
        "import argparse, sys; from eulynx_runner.commands import decode;"
        "decode.main(argparse.Namespace(hex=['30'], json=True)); print({'pydantic', 'scapy'} & sys.modules.keys())"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.endswith("set()\n")


def test_json_gives_the_fields_of_every_vector_of_other_encoders(capsys):
    vectors = json.loads(shared_file("wire/sci-vectors.json").read_text())
    assert len(vectors) > 20
    for vector in vectors:
        status, printed = run(vector["hex"], "--json"), json.loads(capsys.readouterr().out)
        if vector["baseline"] == "4R3":
            assert (status, printed) == (0, vector["fields"])
        else:
            assert (status, printed["dialect"]) == (1, vector["baseline"])
