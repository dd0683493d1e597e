"""The tags that say where a scenario or a requirement applies.

A condition gives `not-applicable` only for what the standard makes optional or configurable. What a profile merely
fails to provide gives `not-run`: nobody can declare a mandatory test away.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from eulynx_model.profile import Profile
from eulynx_model.profile.smi import Item
from eulynx_model.record import SkipReason
from eulynx_model.verdicts import Verdict
from eulynx_oracle.element import element_of

WHERE_THE_RIG_CAN = "where-the-rig-can"
"""Marks a further way to show what other scenarios show already. The rig decides it, and not the profile."""
CHAINED = "chained"
"""Marks a case that a longer scenario holds too. The selection decides it, and not the profile."""


@dataclass(frozen=True)
class Condition:
    holds: Callable[[Profile], object]
    otherwise: Verdict
    reason: str
    subject: str
    """What it asks for, as a noun phrase."""


def _applies_to(what: str, holds: Callable[[Profile], object]) -> Condition:
    return Condition(holds, Verdict.NOT_APPLICABLE, f"applies only to {what}", what)


def _needs(what: str, holds: Callable[[Profile], object]) -> Condition:
    return Condition(holds, Verdict.NOT_RUN, f"needs {what}", what)


def _drives(kind: str) -> Callable[[Profile], bool]:
    return lambda profile: kind in profile.signal.outputs.values()


def _has_item(fits: Callable[[Item], object]) -> Callable[[Profile], bool]:
    return lambda profile: profile.smi is not None and any(map(fits, profile.smi.items))


def _has_configuration(fits: Callable[[Item], object]) -> Callable[[Profile], bool]:
    return _has_item(lambda item: item.kind == "configuration" and fits(item))


def _tls_with(t_max_ms: int, t_h_ms: int) -> Callable[[Profile], bool]:
    return lambda p: p.rasta.transport == "tls" and (p.rasta.t_max_ms, p.rasta.t_h_ms) == (t_max_ms, t_h_ms)


CONDITIONS: dict[str, Condition] = {
    "day": _applies_to("a default luminosity of day", lambda p: p.signal.default_luminosity == "day"),
    "night": _applies_to("a default luminosity of night", lambda p: p.signal.default_luminosity == "night"),
    "changeable": _applies_to("a changeable luminosity", lambda p: p.signal.luminosity_changeable),
    "fixed": _applies_to("an unchangeable luminosity", lambda p: not p.signal.luminosity_changeable),
    "stepwise": _applies_to("stepwise degradation", lambda p: p.signal.degradation == "stepwise"),
    "direct": _applies_to("direct degradation", lambda p: p.signal.degradation == "direct"),
    "dark": _applies_to("a signal that is switchable to dark", lambda p: p.signal.switchable_dark),
    "nodark": _applies_to("a signal that is not switchable to dark", lambda p: not p.signal.switchable_dark),
    "optics": _applies_to("a signal with optics", lambda p: p.signal.optics),
    "third-aspect": _applies_to("a signal with more than two aspects", lambda p: len(p.signal.aspects) > 2),
    "aspect-2": _applies_to(
        "a table with aspects that fit the roles aspect 1 and aspect 2", lambda p: element_of(p).offers("aspect-2")
    ),
    "own-lamps": _applies_to(
        "a table in which aspect 2 can have a lamp of its own", lambda p: element_of(p).offers("own-lamps")
    ),
    "balise-only": _applies_to("the configuration without optics", lambda p: not p.signal.optics),
    "indicator": _applies_to("a signal with an indicator", _drives("indicator")),
    "eurobalise": _applies_to("a signal with a Eurobalise (option LS4)", _drives("eurobalise")),
    "legacy": _applies_to("a signal with legacy train protection (option LS5)", _drives("legacy")),
    "neighbours": _applies_to("a device with several signals", lambda p: p.neighbours),
    "other-elements": _applies_to("a controller with elements of several kinds", lambda p: p.other_elements),
    "harmless": _applies_to("an element with a harmless command", lambda p: p.element and p.element.harmless),
    "other-versions": _applies_to(
        "an interlocking with several PDI versions",  # as the one is that the bench plays
        lambda p: not p.is_interlocking or p.interlocking_settings.other_versions,
    ),
    "lower-version": _applies_to("a PDI version above 1", lambda p: p.sci.pdi_version > 1),
    "starts-disabled": _applies_to(
        "an interlocking that waits to be enabled as it starts", lambda p: not p.interlocking_settings.starts_enabled
    ),
    "mdm": _applies_to("a device configured to use an MDM", lambda p: p.mdm_used),
    "no-mdm": _applies_to("a device configured without an MDM", lambda p: not p.mdm_used),
    "async-preload": _applies_to("a device with asynchronous preloading", lambda p: p.smi and p.smi.async_preload),
    "smi-in-fallback": _applies_to("a device whose SMI works in fallback", lambda p: p.smi and p.smi.works_in_fallback),
    "udp": _applies_to("RaSTA over UDP", lambda p: p.rasta.transport == "udp"),
    "tls": _applies_to("RaSTA over TLS", lambda p: p.rasta.transport == "tls"),
    "tls-default": _applies_to(
        "the mandatory TLS profile", lambda p: _tls_with(1800, 300)(p) and p.rasta.t_seq_ms == 100
    ),
    "tls-reduced-heartbeat": _applies_to("the TLS profile with a reduced heartbeat", _tls_with(1800, 600)),
    "tls-fast-timeout": _applies_to("the TLS profile with a fast timeout", _tls_with(1000, 300)),
    "rasta-frames": _needs(
        "a transport that carries RaSTA, which gRPC does not", lambda p: p.rasta.transport != "grpc"
    ),
    "stream": _applies_to("RaSTA over TLS or TCP", lambda p: p.rasta.transport in ("tls", "tcp")),
    "two-channels": _applies_to("RaSTA on two channels (Eu.SCI.46)", lambda p: len(p.rasta.channels) == 2),
    "safety-code": _applies_to("RaSTA with a safety code (Eu.SCI.46)", lambda p: p.rasta.safety_code != "none"),
    "halting-frames": _needs("halting_frames = true in [options]", lambda p: p.options.halting_frames),
    WHERE_THE_RIG_CAN: _applies_to(
        "a rig that can do it; without one, other scenarios decide its requirements", lambda p: True
    ),
    CHAINED: _applies_to("a selection by its own ID; a scenario `LS AT chain` holds this case too", lambda p: True),
    "smi": _needs("an [smi] section in the profile", lambda p: p.smi),
    "sdi": _needs("sdi = true in [smi]", lambda p: p.smi and p.smi.sdi),
    "reverse-connect": _needs("listen in [smi], where the device calls the MDM", lambda p: p.smi and p.smi.listen),
    "items": _needs("an item in [[smi.items]]", _has_item(lambda item: True)),
    "several-items": _needs("two items in [[smi.items]]", lambda p: p.smi and len(p.smi.items) > 1),
    "firmware": _needs('an item with kind = "firmware"', _has_item(lambda item: item.kind == "firmware")),
    "engineering-data": _needs('an item with kind = "engineering"', _has_item(lambda item: item.kind == "engineering")),
    "safety-data": _needs(
        "a safety-relevant configuration item", _has_configuration(lambda item: item.safety_relevant)
    ),
    "other-data": _needs(
        "a configuration item with safety_relevant = false", _has_configuration(lambda item: not item.safety_relevant)
    ),
    "data-checksum": _applies_to(
        "configuration data with a checksum (Eu.Gen-SMI.184)",
        _has_item(lambda item: item.kind != "firmware" and item.uses_checksum),
    ),
    "new-luminosity": _applies_to(
        "an item whose different version sets default_luminosity",
        _has_item(lambda item: item.different.default_luminosity),
    ),
    "rebooting-item": _needs("an item with reboots = true", _has_item(lambda item: item.reboots)),
    "plain-item": _needs("an item whose activation needs no reboot", _has_item(lambda item: not item.reboots)),
    "slow-item": _needs("an item with a slow version", _has_item(lambda item: item.slow)),
    "activation": _needs("allow_activation = true in [smi]", lambda p: p.smi and p.smi.allow_activation),
}


def skip_reason_for(conditions: Collection[str], profile: Profile) -> SkipReason | None:
    """Says why something with these conditions is not to be run on this profile; None if it is."""
    unmet = [CONDITIONS[name] for name in conditions if not CONDITIONS[name].holds(profile)]
    if not unmet:
        return None
    if profile.smi is None and "smi" in conditions:  # SMI is mandatory, so leaving it out claims nothing about options
        unmet = [CONDITIONS["smi"]]
    decisive = max(unmet, key=lambda condition: condition.otherwise.rank)
    return SkipReason(verdict=decisive.otherwise, reason=decisive.reason)
