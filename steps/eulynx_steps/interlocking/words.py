"""The words that the steps for an interlocking share."""

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.operating import Operator
from eulynx_fixtures.played_signals import PlayedSignal
from eulynx_model.errors import LacksMeansError
from eulynx_model.expectations.interlocking import PdiCommand
from eulynx_model.rig import Luminosity

PLAYED = r"(?P<signal>the signal|the neighbour)"
"""The neighbour is the first of `[[neighbours]]`."""
TELEGRAMS: dict[str, PdiCommand] = {
    "Cd_PDI_Version_Check": "Cd_PDI_Version_Check",
    "Cd_Initialisation_Request": "Cd_Initialisation_Request",
    "Cd_Release_PDI_for_Maintenance": "Cd_Release_PDI_for_Maintenance",
    "Cd_Close_PDI for a normal close": "NORMAL_CLOSE",
    "Cd_Close_PDI for another version": "OTHER_VERSION_REQUIRED",
    "Cd_Close_PDI for a timeout": "TIMEOUT",
    "Cd_Close_PDI for a protocol error": "PROTOCOL_ERROR",
    "Cd_Close_PDI for a formal error": "FORMAL_TELEGRAM_ERROR",
    "Cd_Close_PDI for a content error": "CONTENT_TELEGRAM_ERROR",
}


def played(bench: Bench, signal: str = "the signal") -> PlayedSignal:
    bench.attach(Operator)
    if signal != "the neighbour":
        return bench.signals.signals[None]
    if not bench.profile.neighbours:
        raise LacksMeansError("needs a second signal in [[neighbours]]")
    return bench.signals.signals[bench.profile.neighbours[0].operational_id]


def luminosity_named(bench: Bench, words: str) -> Luminosity:
    table = bench.profile.signal
    meanings: dict[str, Luminosity] = {
        "default": table.default_luminosity,
        "other": table.other_luminosity,
        "day": "day",
    }
    return meanings.get(words.split()[1], "night")
