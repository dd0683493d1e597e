from xml.etree import ElementTree

import pytest

from eulynx_oracle.light_signal.machines import CONTROL_ASPECT, MACHINES
from eulynx_oracle.light_signal.machines.diagram import svg


def texts(drawing):
    return [element.text for element in ElementTree.fromstring(drawing) if element.tag.endswith("text")]


@pytest.mark.parametrize("machine", MACHINES, ids=lambda machine: machine.name)
def test_every_state_and_row_is_drawn(machine):
    drawing = svg(machine)
    written = {text.lstrip("●◇ ") for text in texts(drawing)}
    assert written >= set(machine.parents) | {row.number for row in machine.rows}
    assert drawing.count("<circle") == sum(bool(row.target) for row in machine.rows)


def test_taken_transitions_differ_without_colour():
    written = texts(svg(CONTROL_ASPECT, {"Eu.LS.6863", "Eu.LS.7964"}))
    assert written[written.index("6863") + 1] == "✓"
    assert (written.count("✓"), written.count("○")) == (1, 36)
