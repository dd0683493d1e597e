"""The catalogue is consistent in itself, and complete against the standards where those are at hand."""

import json
import re
from graphlib import TopologicalSorter

import pytest

from eulynx_oracle.catalogue import CONDITIONS, documents, readings, requirements
from eulynx_oracle.catalogue.pages import readings_page
from support.shared import REPOSITORY, shared_file

ROWS = requirements()
TEXTS = {
    "Eu.Doc.33": "standards/eu-doc-33-v4.3-1A.txt",
    "Eu.Doc.93": "standards/eu-doc-93-v3.3-1A.txt",
    "Eu.Doc.92": "standards/eu-doc-92-v4.3-1A.txt",
    "Eu.Doc.119": "standards/eu-doc-119-v1.0-3A.txt",
    "Eu.Doc.20": "standards/eu-doc-20-v4.0-7A.txt",
}
POINT_OF_SERVICE = "standards/eu-doc-100-v2.2-2A.txt"
# The chapters on adjacent systems, whose rows need not be in the catalogue.
ADJACENT_CHAPTERS = {"Eu.Doc.93": "3.4.5", "Eu.Doc.119": "3.2"}


def rows_of(document):
    return [row for row in ROWS.values() if row.document == document]


def source_rows(document):
    rows = json.loads(shared_file("spec/catalogue.json").read_text(encoding="utf-8"))
    return [row for row in rows if row["doc"] == document]


def printed_rows(document):
    """ID, type and chapter of each row in the text of a PDF."""
    text = shared_file(TEXTS[document]).read_text(encoding="utf-8")
    chapter = ""
    for row, kind, number in re.findall(r"^\s*(Eu\.[\w.-]+\.\d+) +(Req|Info|Head)\b *([\d.]*)", text, re.MULTILINE):
        if kind == "Head":
            chapter = number
        else:
            yield row, kind, chapter


def phrases(text, length=8):
    words = re.findall(r"\w+(?:\.\w+)*", text.lower())
    return {tuple(words[start : start + length]) for start in range(len(words) - length + 1)}


@pytest.mark.parametrize("document", ["Eu.Doc.32", "Eu.Doc.120"])
def test_holds_every_req_row_and_sequence_diagram_in_order(document):
    expected = [
        (row["id"], row["type"], row["package"] or "", row.get("sd", "").replace("SMI-XX IF", "SMI") or None)
        for row in source_rows(document)
        if row["type"] == "Req" or "sd" in row or row["id"] == "Eu.Gen-SMI.124"
    ]
    assert [(row.id, row.type, row.package, row.diagram) for row in rows_of(document)] == expected


@pytest.mark.parametrize("document", TEXTS)
def test_holds_every_req_row_that_is_not_for_adjacent_systems_in_order(document):
    adjacent = ADJACENT_CHAPTERS.get(document)
    expected = [
        (row, kind)
        for row, kind, chapter in printed_rows(document)
        if row in ROWS or (kind == "Req" and not (adjacent and f"{chapter}.".startswith(f"{adjacent}.")))
    ]
    assert [(row.id, row.type) for row in rows_of(document)] == expected


def test_pdi_diagrams_have_the_standards_numbers():
    text = shared_file(TEXTS["Eu.Doc.119"]).read_text(encoding="utf-8")
    printed = re.findall(r"(Eu\.Gen-SCI\.\d+) +Info +SCI-XX EfeS IF (SD [\d.]+)", text)
    ours = {row.id: row.diagram for row in rows_of("Eu.Doc.119") if row.diagram}
    assert ours == {row: f"PDI {number}" for row, number in printed}


def test_commands_bind_the_interlocking_and_messages_the_device():
    sections = {
        "Eu.Doc.33": {"3.4.1", "3.4.2"},
        "Eu.Doc.93": {"3.4.1", "3.4.3", "3.4.7", "3.4.8"},
    }
    commands = {
        row
        for document, chapters in sections.items()
        for row, kind, chapter in printed_rows(document)
        if kind == "Req" and chapter in chapters
    }
    obeyed_by_the_signal = {"Eu.SCI-LS.PDI.325", "Eu.SCI-LS.PDI.326"}
    ours = {row.id for row in ROWS.values() if row.document in sections and row.binds == "interlocking"}
    assert ours == commands - obeyed_by_the_signal


def test_each_pdi_machine_binds_its_own_end():
    chapter = [row for row, _, number in printed_rows("Eu.Doc.119") if number == "3.1.1.3.5"]
    secondary = chapter.index("Eu.Gen-SCI.227")
    assert {ROWS[row].binds for row in chapter[:secondary] if row in ROWS} == {"interlocking"}
    assert {ROWS[row].binds for row in chapter[secondary:] if row in ROWS} == {"device"}


def test_limits_are_the_standards():
    stated = {
        row["id"]: int(found[1]) / 1000
        for row in source_rows("Eu.Doc.32")
        if row["type"] == "Req" and (found := re.search(r"within (\d+) ms", row["text"]))
    }
    assert {row.id: row.limit_s for row in ROWS.values() if row.limit_s is not None} == stated


def test_light_signal_diagrams_apply_to_the_configurations_that_can_show_them():
    table = shared_file("spec/readings.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| [\d.]+ \| (\d+) \| [^|]+ \| (\w+) \|", table, re.MULTILINE)
    ours = {row.id: set(row.applies) - {"optics"} for row in rows_of("Eu.Doc.32") if row.diagram}
    assert ours.pop("Eu.LS.5147") == {"third-aspect"}  # with two aspects, no other is left to degrade to but stop
    ours["Eu.LS.5147"] = set()
    assert ours == {f"Eu.LS.{number}": {condition} - {"all"} for number, condition in listed}


def test_the_words_are_our_own():
    sources = [*TEXTS.values(), POINT_OF_SERVICE, "spec/eu-doc-32.md", "spec/eu-doc-120.md", "spec/readings.md"]
    theirs = set().union(*(phrases(shared_file(name).read_text(encoding="utf-8")) for name in sources))
    ours = {row.id: row.summary for row in ROWS.values()} | {
        reading.label: reading.text for reading in readings().values()
    }
    assert {name: shared for name, text in ours.items() if (shared := phrases(text) & theirs)} == {}


def test_every_row_is_well_formed():
    for row in ROWS.values():
        assert row.type in ("Req", "Info"), row.id
        assert row.binds in ("device", "interlocking"), row.id
        assert row.edition == documents()[row.document].edition_used, row.id
        assert re.fullmatch(r".{20,130}\.", row.summary), row.id
        assert set(row.applies) <= CONDITIONS.keys(), row.id


def test_no_two_rows_share_a_diagram():
    diagrams = [row.diagram for row in ROWS.values() if row.diagram]
    assert len(set(diagrams)) == len(diagrams) == 40 + 7 + 12


def test_an_untestable_row_names_other_evidence():
    for row in ROWS.values():
        assert (row.untestable is None) == (row.evidence is None), row.id
        assert row.untestable or not row.passes_if_seen, row.id
        assert row.can_pass or not (row.no_fault or row.parts), row.id


def test_a_row_follows_only_rows_of_its_own_end_and_passes_only_if_they_can():
    for row in ROWS.values():
        for leader in (ROWS[name] for name in row.follows):
            assert (leader.type, leader.binds) == ("Req", row.binds), row.id
            assert leader.can_pass or not row.can_pass, row.id


def test_holds_the_rows_of_the_point_of_service_that_bind_a_participant():
    text = shared_file(POINT_OF_SERVICE).read_text(encoding="utf-8")
    printed = re.findall(r"^ *(Eu\.PoS\.\d+) +Req\b(.*?)(?=^ *Eu\.PoS\.\d+ +[RIH]|\Z)", text, re.MULTILINE | re.DOTALL)
    binding = [row for row, words in printed if re.search(r" Communication participant$", words, re.MULTILINE)]
    assert [row.id for row in rows_of("Eu.Doc.100")] == binding


def test_following_runs_in_no_circle():
    order = TopologicalSorter({row.id: row.follows for row in ROWS.values()}).static_order()
    assert set(order) == ROWS.keys()


def test_rows_rest_only_on_documents_that_we_do_not_hold():
    missing = {name for name, document in documents().items() if document.edition_used is None}
    assert {name for row in ROWS.values() for name in row.rests_on} <= missing
    assert ROWS["Eu.LS.642"].rests_on == ("Eu.Doc.76",)
    assert ROWS["Eu.SCI.38"].rests_on == ("DIN VDE V 0831-200",)


def test_no_profile_can_declare_a_transport_away():
    assert [ROWS[f"Eu.SCI.{number}"].applies for number in (39, 147, 148, 225)] == [()] * 4


def test_required_editions_are_those_that_eu_doc_32_names():
    named = {
        found[1]: found[2]
        for row in source_rows("Eu.Doc.32")
        if (found := re.match(r"All references to \[(.+?)\] refer to version (.+?\))", row["text"]))
    }
    assert {name: each.edition_required for name, each in documents().items() if each.edition_required} == named


def test_readings_are_numbered_without_a_gap():
    labels = [label for label, reading in readings().items() if reading.kind == "reading"]
    assert labels == [f"L{number}" for number in range(1, 19)] + [f"M{number}" for number in range(1, 14)]
    assert {reading.kind for reading in readings().values()} == {"reading", "assumption"}


def test_the_catalogue_cannot_be_changed_by_a_caller():
    with pytest.raises(TypeError):
        ROWS["Eu.LS.734"] = ROWS["Eu.LS.735"]
    with pytest.raises(AttributeError):
        ROWS["Eu.LS.734"].limit_s = 8


def test_the_page_on_readings_is_up_to_date():
    page = (REPOSITORY / "docs" / "readings.md").read_text(encoding="utf-8")
    assert page == readings_page(), "run: python -m eulynx_oracle.catalogue.pages > docs/readings.md"
