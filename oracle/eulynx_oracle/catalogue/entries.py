"""What the catalogue holds: requirements, documents and readings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

CONDITIONS: Mapping[str, str] = {
    "changeable": "the luminosity can be changed",
    "fixed": "the luminosity is fixed",
    "stepwise": "aspects degrade step by step",
    "direct": "aspects degrade straight to the most restrictive one",
    "dark": "the signal can be switched dark",
    "nodark": "the signal cannot be switched dark",
    "optics": "the signal has lamps",
    "third-aspect": "the signal has more than two aspects",
    "balise-only": "the signal has no lamps and only controls a Eurobalise",
    "eurobalise": "a Eurobalise is connected (option LS4)",
    "legacy": "a legacy train protection system is connected (option LS5)",
    "indicator": "an indicator is connected",
    "other-versions": "the interlocking has several PDI versions",
    "mdm": "the device is configured to use an MDM",
    "no-mdm": "the device is configured to work without an MDM",
    "async-preload": "the device supports asynchronous preloading",
    "smi-in-fallback": "SMI works in FALLBACK_MODE",
    "udp": "RaSTA runs over UDP",
    "tls": "RaSTA runs over TLS",
    "tls-default": "RaSTA runs over TLS with the default parameter set",
    "tls-reduced-heartbeat": "RaSTA runs over TLS with the reduced-heartbeat parameter set",
    "tls-fast-timeout": "RaSTA runs over TLS with the fast-timeout parameter set",
}
"""The whole vocabulary of `Requirement.applies`, each word with its meaning."""


@dataclass(frozen=True, slots=True)
class Requirement:
    """One numbered item of a standard: a requirement, or information that is tested as one."""

    id: str
    document: str
    """The key of its document in `documents()`."""
    edition: str
    summary: str
    """One line in our own words. Only the standard's text is binding."""
    package: str = ""
    """The functional package, where the document gives one."""
    type: Literal["Req", "Info"] = "Req"
    binds: Literal["device", "interlocking"] = "device"
    """A requirement that binds both ends counts as the device's."""
    applies: tuple[str, ...] = ()
    """Words of `CONDITIONS`. The requirement applies where all of them hold."""
    follows: tuple[str, ...] = ()
    """Requirements whose worst verdict this requirement takes, since it covers them."""
    untestable: str | None = None
    """Why no black-box test can show it. It may still fail, by itself or by what it follows."""
    evidence: str | None = None
    """For an untestable requirement, the kind of evidence that would show it."""
    passes_if_seen: bool = False
    """It needs an occasion that a conforming product may never give, so it is untestable only in a run without one."""
    parts: tuple[str, ...] = ()
    """Transitions or IP versions that only some rigs or configurations show. It passes only if all were shown."""
    no_fault: str | None = None
    """For a requirement that can pass, why no fault of the reference device can make this very one fail."""
    rests_on: tuple[str, ...] = ()
    """Documents that we do not hold and that it cannot be shown without: it can fail, but never passes."""
    limit_s: float | None = None
    """The deadline that the requirement sets."""
    diagram: str | None = None
    """The sequence diagram that the requirement holds, such as "LS SD 2.1.4"."""

    @property
    def can_pass(self) -> bool:
        """Tells whether any evidence of this suite can pass it, for the end that it binds."""
        return not self.rests_on and (self.passes_if_seen or not self.untestable)


@dataclass(frozen=True, slots=True)
class Document:
    """A standard that requirements come from or rest on."""

    name: str
    title: str
    terms: str
    edition_used: str | None = None
    """None if we do not hold the document."""
    edition_required: str | None = None
    """The edition that Eu.Doc.32 asks for, if it names one."""
    gaps: tuple[str, ...] = ()
    """What our copy lacks, a sentence each."""


@dataclass(frozen=True, slots=True)
class Reading:
    """How the suite decides where a standard is unclear (a reading) or not at hand (an assumption)."""

    label: str
    title: str
    text: str
    kind: Literal["reading", "assumption"] = "reading"
