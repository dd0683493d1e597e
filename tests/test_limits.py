"""The table in docs/limits.md gives the limits that the code has."""

import pkgutil
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parent.parent / "docs/limits.md").read_text().partition("## Operating systems")[0]
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in re.findall(r"(?m)^\| .*", PAGE)[1:]]
UNITS = {"": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30}
CONSTANTS = {
    "Profile, waiver file, binding or aspect table": "eulynx_model.profile.documents.MAX_BYTES",
    "Nesting in TOML": "eulynx_model.profile.documents.MAX_DEPTH",
    "Rows of a CSV table": "eulynx_model.profile.tables.MAX_ROWS",
    "Columns of a table": "eulynx_model.profile.tables.MAX_COLUMNS",
    "Workbook, unpacked": "eulynx_model.profile.workbooks.MAX_UNPACKED_BYTES",
    "Merged or linked cells of a workbook": "eulynx_model.profile.workbooks.MAX_SPANNED_CELLS",
    "Feature or step file, in bytes": "eulynx_runner.features.reading.MAX_FEATURE_BYTES",
    "Steps of your feature file, with its examples written out": "eulynx_runner.features.reading.MAX_STEPS",
    "Certificate or key for OPC UA": "eulynx_transport.opcua.certificates.MAX_FILE_BYTES",
    "OPC UA chunk, in bytes": "eulynx_transport.opcua.client_channel.BUFFER_BYTES",
    "OPC UA response": "eulynx_transport.opcua.client_channel.MOST_RESPONSE_BYTES",
    "NodeSet file": "eulynx_runner.tools.doctor.binding.nodeset.MAX_FILE_BYTES",
    "Certificate or key for TLS": "eulynx_transport.tls.MAX_FILE_BYTES",
    "Capture, after decompression": "eulynx_codecs.captures.files.MAX_FILE_BYTES",
    "One record of a capture": "eulynx_codecs.captures.files.MAX_RECORD_BYTES",
    "Interfaces in a capture": "eulynx_codecs.captures.files.MAX_INTERFACES",
    "UDP flows with RaSTA in a capture": "eulynx_codecs.captures.frames.MAX_RASTA_FLOWS",
    "RaSTA connections in a capture": "eulynx_oracle.captures.sorting.MAX_CONNECTIONS",
    "TCP streams of a capture at one time": "eulynx_codecs.captures.frames.MAX_TCP_STREAMS",
    "Captured TCP data behind a missing segment": "eulynx_codecs.captures.tcp.MAX_WAITING_BYTES",
    "Fragmented IP packets of a capture at one time": "eulynx_codecs.captures.fragments.MAX_DATAGRAMS",
    "Files of a bundle that is read": "eulynx_reports.record.intake.MAX_FILES",
    "Nesting of its folders": "eulynx_reports.record.intake.MAX_DEPTH",
    "Its journals together": "eulynx_reports.record.intake.MAX_JOURNAL_BYTES",
    "Its capture": "eulynx_reports.record.intake.MAX_CAPTURE_BYTES",
    "Any other of its files": "eulynx_reports.record.intake.MAX_FILE_BYTES",
    "Events in the trace of one attempt": "eulynx_fixtures.recorder.MAX_EVENTS",
    "Data in the trace of one attempt": "eulynx_fixtures.recorder.MAX_BYTES",
    "Frames from the device, or observations, in one second": "eulynx_fixtures.recorder.MAX_PER_S",
    "Signals that the rigs name": "eulynx_fixtures.rigs.group.MAX_SIGNALS",
    "Flooded attempts of one lane": "eulynx_fixtures.bench.MAX_FLOODS",
    "Messages of a rig's stream in one second, marks included": "eulynx_fixtures.rigs.stream.MAX_MESSAGES_PER_S",
    "One answer or message of an HTTP rig": "eulynx_fixtures.rigs.http.MAX_REPLY_BYTES",
    "Output of a rig's command": "eulynx_fixtures.rigs.command.MAX_OUTPUT_BYTES",
    "Telegrams that wait for the device to confirm others": "eulynx_transport.rasta.outbox.MAX_QUEUED_MESSAGES",
    "Data that the device has not read from TCP": "eulynx_transport.stream.MAX_UNSENT_BYTES",
    "A text in a ReverseHello, in bytes": "eulynx_transport.opcua.reverse_hello.MAX_TEXT_BYTES",
    "States that the tables hold possible at one time": "eulynx_oracle.light_signal.tracking.hypotheses.MOST",
}


@pytest.mark.parametrize(("what", "limit", "past"), ROWS, ids=[row[0] for row in ROWS])
def test_a_limit_is_the_constant(what, limit, past):
    number, _, unit = limit.partition(" ")
    assert pkgutil.resolve_name(CONSTANTS[what]) == int(number.replace(",", "")) * UNITS[unit]


def test_the_page_has_a_row_for_every_constant():
    assert [row[0] for row in ROWS] == list(CONSTANTS)
