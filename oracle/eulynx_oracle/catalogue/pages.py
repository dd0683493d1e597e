"""The manual's page on readings, made from the catalogue so that it says what the reports say.

python -m eulynx_oracle.catalogue.pages > docs/readings.md
"""

import textwrap

from eulynx_oracle.catalogue.entries import Reading
from eulynx_oracle.catalogue.loading import readings

_WIDTH = 120

_INTRODUCTION = """\
<!-- Made from oracle/eulynx_oracle/catalogue/data/readings.toml by `python -m eulynx_oracle.catalogue.pages`. -->

# Readings and assumptions

A **reading** says what the suite accepts and what it fails where a standard is unclear or contradicts itself. An
**assumption** stands in for a document that we do not hold, or for a value that the standards leave open. Both are this
project's own: EU-Rail has neither written nor endorsed them. Reports cite them by the labels on this page.

In Eu.Doc.32 the state machines are requirements and the sequence diagrams (SD) are information (Eu.LS.7810). Where the
two disagree, the suite accepts either behaviour."""


def readings_page() -> str:
    """Returns the text of docs/readings.md."""
    sections: dict[str, list[str]] = {}
    for reading in readings().values():
        text = textwrap.fill(reading.text, _WIDTH, break_on_hyphens=False)
        sections.setdefault(_section(reading), []).append(f"### {reading.label}: {reading.title}\n\n{text}")
    blocks = [_INTRODUCTION]
    for heading, entries in sections.items():
        blocks += [f"## {heading}", *entries]
    return "\n\n".join(blocks) + "\n"


def _section(reading: Reading) -> str:
    if reading.kind == "assumption":
        return "Assumptions"
    return {"L": "Readings of Eu.Doc.32, the light signal", "M": "Readings of Eu.Doc.120, SMI"}[reading.label[0]]


if __name__ == "__main__":
    print(readings_page(), end="")
