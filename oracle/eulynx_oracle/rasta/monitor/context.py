"""What the groups of RaSTA rules share."""

from dataclasses import dataclass

from eulynx_model.troubles import Grounds
from eulynx_oracle.rasta.monitor.sender import Sender
from eulynx_oracle.rasta.settings import RastaSettings
from eulynx_oracle.tally import RequirementIds, Rule, Tally


@dataclass
class Context:
    settings: RastaSettings
    tally: Tally
    on_bench: bool
    """We are end 0 ourselves. We then see all that end 0 sends, and may have switched end 1 off."""
    hindered: bool = False
    """The bench withheld or delayed frames on purpose: the ends did not get all in time."""
    tampered: bool = False
    """The bench altered or injected frames: we no longer know what the device received."""

    def broke(
        self,
        rule: Rule,
        sender: Sender,
        requirement_ids: RequirementIds,
        expected: str,
        observed: str,
        *refs: int,
        grounds: Grounds | None = None,
    ) -> None:
        sender.faulty = True
        self.tally.broke(rule, sender.end, requirement_ids, expected, observed, *refs, grounds=grounds)

    def departed(
        self,
        rule: Rule,
        sender: Sender,
        parameter: str,
        expected: str,
        observed: str,
        *refs: int,
        grounds: Grounds | None = None,
    ) -> None:
        """Notes that an end did not keep to a parameter's value, which is a breach only if that value was declared."""
        if self.settings.declared:
            self.broke(rule, sender, self.settings.breaks(parameter), expected, observed, *refs, grounds=grounds)
        else:
            sender.faulty = True
            self.tally.withhold(sender.end, self.settings.shows[parameter])
            text = f"{observed}; Eu.Doc.92 expects {expected}, but no profile says that its values apply"
            self.tally.remark(rule, sender.end, expected, text, *refs)
