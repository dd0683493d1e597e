import ast
import json
import re

import pytest

from eulynx_oracle.light_signal.machines import ESSENTIAL_STATES, LIGHT_SIGNAL, MACHINES, PDI
from eulynx_oracle.light_signal.machines.table import PORTS, TOP
from support.shared import shared_file

WORDS = {
    '"Most Restrict Aspect"': "MR",
    '"Signal Aspect 1"': "A1",
    '"Signal Aspect 2"': "A2",
    '"No Signal Aspect - lamp failure"': "NO_LAMPS",
    '"No Signal Aspect - luminosity failure"': "NO_LUMINOSITY",
    '"No Signal Aspect"': "NONE",
    '"National Aspect"': "NATIONAL",
    "T5out_SIL_Not_Fulfilled := TRUE": "send SIL_Not_Fulfilled",
    "CommandedSignalAspectState": "commanded",
    "CommandedLuminosityState": "commanded",
    "CommandedDarkState": "commanded_dark",
}
NAMES = {"Most_Restrict_Aspect": "MR", "Signal_Aspect_1": "A1", "Signal_Aspect_2": "A2", "No_Signal_Aspect": "NONE"}
NAMES |= {"Day": "DAY", "Night": "NIGHT", "AND": "and", "OR": "or", "NOT": "not", "TRUE": "True", "FALSE": "False"}
PORT_NAMES = {name: port for port, text in PORTS.items() for name in text.replace(",", "").split()[1:]}


def translated(text):
    """The standard's notation in ours."""
    text = re.sub(r'Mem_Set_Aspect := "[^"]*";| to \w+', "", text or "")
    for theirs, ours in WORDS.items():
        text = text.replace(theirs, ours)
    text = re.sub(r"\b[dD]\d+(?:in|out)_(\w+)", lambda match: PORT_NAMES[match[1]], text)
    text = re.sub(r'"(\w+)"', lambda match: match[1].upper(), text)
    text = re.sub(r"(\w+) = FALSE", r"not \1", text).replace(" = TRUE", "")
    text = re.sub(r"\w+", lambda match: NAMES.get(match[0], match[0]), text)
    return text.replace(" = ", " == ").replace(":=", "=").replace("<>", "!=")


def meaning(text):
    text = re.sub(r"\b(when|send)\b", "yield ", text).replace("else", "otherwise")
    return ast.dump(ast.parse(text.strip()))


@pytest.fixture(scope="module")
def standard():
    return json.loads(shared_file("spec/catalogue.json").read_text())


def test_the_six_machines_have_131_transitions():
    assert sum(len(machine.transitions) for machine in LIGHT_SIGNAL) == 131


@pytest.mark.parametrize("machine", MACHINES, ids=lambda machine: machine.name)
def test_rows_name_only_states_of_their_machine(machine):
    named = {state for row in machine.rows for state in (row.source, row.target) if state}
    assert named == set(machine.parents)
    assert all(machine.parents[machine.lineage(state)[-1]] == TOP for state in named)
    assert len({row.id for row in machine.rows}) == len(machine.rows)


@pytest.mark.parametrize("machine", LIGHT_SIGNAL, ids=lambda machine: machine.name)
def test_every_cell_agrees_with_eu_doc_32(machine, standard):
    theirs = {row["id"]: row for row in standard if row.get("parent") == machine.requirement and "source" in row}
    assert {row.id for row in machine.rows} == set(theirs)
    nesting = next(row for row in standard if row["id"] == machine.requirement)
    assert nesting["machine"] == machine.name
    assert {parent.strip("()"): tuple(children) for parent, children in nesting["states"].items()} == machine.states
    for row in machine.rows:
        other = theirs[row.id]
        assert (row.source, row.target) == (other["source"], "" if other["internal"] else other["target"])
        for cell in ("trigger", "guard", "effect"):
            if (row.id, cell) != ("Eu.LS.8024", "effect"):  # the standard calls an operation there
                assert meaning(getattr(row, cell)) == meaning(translated(other[cell])), (row.id, cell)


@pytest.mark.parametrize(
    ("machine", "document"), [(PDI, "eu-doc-119-v1.0-3A.txt"), (ESSENTIAL_STATES, "eu-doc-20-v4.0-7A.txt")]
)
def test_generic_machines_agree_with_their_documents(machine, document):
    text = shared_file(f"standards/{document}").read_text()
    assert re.search(rf"^{machine.requirement} ", text, re.M)
    for row in machine.rows:
        cell = re.search(rf"^{row.id} +(?:Req|Def) ([^{{]*)\{{([^}}]*)\}}", text, re.M)
        assert cell[2] == (f"{row.source} - {row.target}" if row.target else f"State-internal in {row.source}")
        assert re.findall(r"send ([A-Z]\w+)", cell[1]) == re.findall(r"send (\w+)", row.effect)
        assert row.trigger in cell[1] or cell[1].strip().startswith("after(")
