"""What the groups of RaSTA rules share."""

from dataclasses import dataclass

from eulynx_oracle.monitors.rasta.settings import RastaSettings
from eulynx_oracle.monitors.rasta.stream import Stream
from eulynx_oracle.monitors.tally import Rows, Rule, Tally


@dataclass
class Context:
    settings: RastaSettings
    tally: Tally
    on_bench: bool
    """We are end 0 ourselves. We then see all that end 0 sends, and may have switched end 1 off."""
    hindered: bool = False
    """The bench withheld or delayed frames, or stalled: the ends did not get all in time."""
    tampered: bool = False
    """The bench altered or injected frames: we no longer know what the device was told."""

    def broke(self, rule: Rule, stream: Stream, rows: Rows, expected: str, observed: str, *refs: int) -> None:
        stream.faulty = True
        self.tally.broke(rule, stream.end, rows, expected, observed, *refs)

    def departed(self, rule: Rule, stream: Stream, parameter: str, expected: str, observed: str, *refs: int) -> None:
        """An end did not keep to the value of a parameter, which is a breach only if that value was declared."""
        if self.settings.declared:
            self.broke(rule, stream, self.settings.breaks(parameter), expected, observed, *refs)
        else:
            stream.faulty = True
            self.tally.withhold(stream.end, self.settings.shows[parameter])
            text = f"{observed}; Eu.Doc.92 expects {expected}, but no profile says that its values apply"
            self.tally.remark(rule, stream.end, expected, text, *refs)
