"""The profiles that fit the reference device, by the name of their configuration."""

import difflib
from functools import cache
from itertools import combinations, product
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.kinds import GENERIC_KINDS, Kind
from eulynx_model.profile import Profile
from eulynx_model.profile.campaign import Options
from eulynx_model.profile.element import NO_SIGNAL, Element, HarmlessCommand, OtherElement, OwnTelegram
from eulynx_model.profile.identity import Device, Sci, Subsystem
from eulynx_model.profile.interlocking import InterlockingSettings
from eulynx_model.profile.rasta import DEFAULT_MD4_KEY, Channel, Rasta, Tls
from eulynx_model.profile.rigs import RigSettings
from eulynx_model.profile.signal import Aspect, RouteRule, Signal
from eulynx_model.profile.timing import Limits, Timers
from eulynx_reference import aspect_tables
from eulynx_reference.checksum import pdi_checksum
from eulynx_reference.deviation import DEFAULT_CONFIGURATION, INTERLOCKING
from eulynx_reference.smi.samples import with_smi

_CHOICES = (("day", "night"), ("changeable", "fixed"), ("stepwise", "direct"), ("dark", "nodark"))
CONFIGURATIONS = tuple("-".join(choice) for choice in product(*_CHOICES))
SUFFIXES = (
    "outputs",
    "balise",
    "chain",
    "lamps",
    "bare",
    "pair",
    "greens",
    "filaments",
    "red",
    "two",
    "many",
    "energised",
    "patient",
    "lenient",
    "mdm",
    "smi",
    "tls",
    "tcp",
    "reduced",
    "fast",
    "ipv6",
    "dials",
    "keyed",
    "mixed",
)
ELEMENT_SUFFIXES = ("mixed", "mdm", "smi", "dials", "tls", "tcp", "ipv6", "keyed", "lenient")
INTERLOCKING_SUFFIXES = ("two", "versions", "dials", "tls", "tcp", "ipv6", "keyed", "lenient")
_TABLES = {
    "chain": aspect_tables.CHAIN,
    "lamps": aspect_tables.LAMPS,
    "bare": aspect_tables.BARE,
    "pair": aspect_tables.PAIR,
    "greens": aspect_tables.GREENS,
    "filaments": aspect_tables.INDICATED,
}
_EXCLUSIVE = (
    ("outputs", "balise"),
    *combinations(_TABLES, 2),
    ("two", "many"),
    ("mdm", "smi"),
    ("tls", "tcp"),
    ("reduced", "fast"),
)
MAX_SIGNALS = 32

REFERENCE_DEVICE = Device(manufacturer="eulynx-conformance", product="Reference device", reference=True)

# Short, so that a run is quick, and still ten times what the device needs.
LIMITS = Limits(
    boot_s=0.6, fault_detection_s=0.3, connection_loss_s=0.3, answer_s=0.5, timer_tolerance_s=0.4, transport_s=0.01
)
LENIENT_LIMITS = Limits(
    boot_s=1.2,
    fault_detection_s=0.8,
    connection_loss_s=0.8,
    answer_s=1.2,
    timer_tolerance_s=0.6,
    rasta_cycle_s=0.12,
    transport_s=0.05,
)
"""For the longest cycle, behind the slowest network that Eu.DK.569 allows."""
_PROJECT_KEY = "3c9d41e7 a85b06f2 d1742ec9 5fe0b83a"
_TIMERS = Timers(no_maintenance_s=1)
_TLS_SETS = {"reduced": (1800, 600, 50), "fast": (1000, 300, 50)}
"""Tmax, Th and Tseq of the optional parameter sets."""
_TLS = Tls(certificate=Path("interlocking.pem"), key=Path("interlocking.key.pem"), trusted=Path("signal.pem"))
_ELEMENT = Element(
    telegrams=(
        OwnTelegram(name="Cd_Request_Status", type=0x0003, sender="interlocking", length=44),
        OwnTelegram(name="Msg_Status", type=0x000B, length=45, status=True),
        OwnTelegram(name="Msg_Ability", type=0x000D, length=44, longest=48, status=True),
    ),
    harmless=HarmlessCommand(command="Cd_Request_Status", payload=b"\1", answer="Msg_Status"),
)
"""Made up: we hold no specification of these elements."""
_OTHER_ELEMENT = OtherElement(
    kind="generic-io",
    technical_id="EUREF__IO___01##0001",
    operational_id="IO1",
    checksum=b"",
    pdi_version=3,
    element=_ELEMENT,
)


@cache
def reference_profile(configuration: str) -> Profile:
    """Returns the profile for one of `CONFIGURATIONS`, with any `SUFFIXES`, or for another kind with its own.

    Its addresses and files are placeholders. Raises UsageError.
    """
    first, *suffixes = configuration.split("-")
    if first == INTERLOCKING:
        return _interlocking_profile(configuration, suffixes)
    if kind := next((kind for kind in GENERIC_KINDS if f"{configuration}-".startswith(f"{kind}-")), None):
        suffixes = configuration.removeprefix(kind).split("-")[1:]
        _check_suffixes(configuration, suffixes, ELEMENT_SUFFIXES)
        return _profile(configuration, [*DEFAULT_CONFIGURATION.split("-"), *suffixes], aspect_tables.BASE, kind)
    words = _words(configuration)
    return _profile(
        configuration, words, next((_TABLES[word] for word in words if word in _TABLES), aspect_tables.BASE)
    )


def _interlocking_profile(configuration: str, suffixes: list[str]) -> Profile:
    _check_suffixes(configuration, suffixes, INTERLOCKING_SUFFIXES)
    # Its signal dials unless the interlocking does.
    words = [*DEFAULT_CONFIGURATION.split("-"), *set(suffixes) ^ {"dials"}]
    profile = _profile(configuration, words, aspect_tables.SIX_BYTES)
    answer_s, pdi_connection_s = (1.0, 6.0) if "lenient" in suffixes else (0.4, 3.0)
    tls = Tls(certificate=Path("signal.pem"), key=Path("signal.key.pem"), trusted=Path("interlocking.pem"))
    return profile.model_copy(
        update={
            "kind": "interlocking",
            "rasta": profile.rasta.model_copy(update={"tls": tls if "tls" in suffixes else None}),
            "interlocking": InterlockingSettings(other_versions=(4, 3) if "versions" in suffixes else ()),
            "timers": profile.timers.model_copy(update={"pdi_connection_s": pdi_connection_s}),
            "limits": profile.limits.model_copy(update={"answer_s": answer_s}),
        }
    )


def _profile(
    configuration: str, words: list[str], table: aspect_tables.AspectTable, kind: Kind = "light-signal"
) -> Profile:
    generic = kind in GENERIC_KINDS
    signal = NO_SIGNAL if generic else _signal(words, table)
    signals = MAX_SIGNALS if "many" in words else 2 if "two" in words else 1
    neighbours = tuple(
        Subsystem(technical_id=f"EUREF__LS___01##{number:04}", operational_id=f"N{number}", checksum=b"")
        for number in range(2, signals + 1)
    )
    main = Sci(
        technical_id="EUREF__LS___01##0001", operational_id="N1", interlocking_id="EUREF__EIL__01##0001", checksum=b""
    )
    if generic:
        main = main.model_copy(
            update={"technical_id": "EUREF__ELEMENT##0001", "operational_id": "E1", "pdi_version": 4}
        )
    profile = with_checksums(
        Profile(
            kind=kind,
            element=_ELEMENT if generic else None,
            other_elements=(_OTHER_ELEMENT,) * ("mixed" in words),
            configuration=configuration,
            device=REFERENCE_DEVICE,
            rasta=_rasta(words),
            sci=main,
            neighbours=neighbours,
            signal=signal,
            timers=Timers() if "patient" in words else _TIMERS,
            limits=LENIENT_LIMITS if "lenient" in words else LIMITS,
            options=Options(halting_frames=True),
            rigs=(http_rig(8080),),
        )
    )
    return with_smi(profile, mdm_used="mdm" in words) if {"mdm", "smi"} & set(words) else profile


def with_checksums(profile: Profile) -> Profile:
    """Returns the profile with the PDI checksums that the reference device has when it is configured by it."""
    main, *neighbours = (
        subsystem.model_copy(update={"checksum": pdi_checksum(subsystem.operational_id, profile.signal)})
        for subsystem in (profile.sci, *profile.neighbours)
    )
    others = tuple(
        other.model_copy(update={"checksum": pdi_checksum(other.operational_id, NO_SIGNAL)})
        for other in profile.other_elements
    )
    return profile.model_copy(update={"sci": main, "neighbours": tuple(neighbours), "other_elements": others})


def http_rig(port: int) -> RigSettings:
    return RigSettings.model_validate({"kind": "http", "url": f"http://127.0.0.1:{port}"})


def _words(configuration: str) -> list[str]:
    words = configuration.split("-")
    base = "-".join(words[:4])
    if base not in CONFIGURATIONS:
        nearest = difflib.get_close_matches(base, CONFIGURATIONS, n=1, cutoff=0)[0]
        pattern = "-".join("|".join(choice) for choice in _CHOICES)
        raise UsageError(
            f"there is no configuration {configuration!r}; a name starts {pattern}, such as {nearest}, "
            f"or with another kind: {', '.join([INTERLOCKING, *GENERIC_KINDS])}"
        )
    _check_suffixes(configuration, words[4:], SUFFIXES)
    return words


def _check_suffixes(configuration: str, words: list[str], known: tuple[str, ...]) -> None:
    for suffix in words:
        if suffix not in known:
            raise UsageError(f"{configuration}: there is no suffix {suffix!r}; choose from {', '.join(known)}")
    for first, second in _EXCLUSIVE:
        if first in words and second in words:
            raise UsageError(f"{configuration}: choose either {first} or {second}")


def _rasta(words: list[str]) -> Rasta:
    t_max_ms, t_h_ms, t_seq_ms = next((_TLS_SETS[word] for word in words if word in _TLS_SETS), (1800, 300, 100))
    host = "[::1]" if "ipv6" in words else "127.0.0.1"
    return Rasta(
        transport="tls" if "tls" in words else "tcp" if "tcp" in words else "udp",
        channels=tuple(Channel(local=f"{host}:{9998 + n}", remote=f"{host}:{8888 + n}") for n in range(2)),
        device_id=0x5F if "dials" in words else 0x61,  # the lower ID is the client
        md4_key=_PROJECT_KEY if "keyed" in words else DEFAULT_MD4_KEY,
        t_max_ms=t_max_ms,
        t_h_ms=t_h_ms,
        t_seq_ms=t_seq_ms,
        tls=_TLS if "tls" in words else None,
    )


def _signal(words: list[str], table: aspect_tables.AspectTable) -> Signal:
    fallback_lamps = table.aspects[0].lamps if "red" in words else table.fallback_lamps
    optics = "balise" not in words
    channels = {"indicator": "indicator"} if optics else {"balise": "eurobalise"}
    if "outputs" in words:
        channels |= {"route-indicator": "indicator", "balise": "eurobalise", "magnet": "legacy"}
    aspects = [with_outputs(aspect, number, set(channels)) for number, aspect in enumerate(table.aspects)]
    if not optics:
        unlit = {"lamps": (), "flashing": (), "degrades_to": None, "degradation_rules": ()}
        aspects = [aspect.model_copy(update=unlit) for aspect in aspects]
    return Signal.model_validate(
        {
            "default_luminosity": words[0],
            "luminosity_changeable": "changeable" in words,
            "degradation": words[2],
            "switchable_dark": "dark" in words,
            "optics": optics,
            "lamp_break_noticed": "when-energised" if "energised" in words else "always",
            "filaments": table.filaments if optics else {},
            "fallback_lamps": fallback_lamps if optics else (),
            "unpowered_lamps": (),
            "outputs": channels,
            "roles": table.roles,
            "aspects": aspects,
        }
    )


def with_outputs(aspect: Aspect, number: int, channels: set[str]) -> Aspect:
    """Gives an aspect its outputs.

    Values differ from aspect to aspect, so that every change shows on every kind of output. Number 0 is stop.
    """

    def fitted(values: dict[str, str]) -> dict[str, str]:
        return {channel: value for channel, value in values.items() if channel in channels}

    outputs = {"balise": f"telegram-{number}", "magnet": f"code-{number}"}
    rules: tuple[RouteRule, ...] = ()
    if number:
        outputs["indicator"] = f"symbol-{number}"
    if number and "balise" in channels:
        rules = (
            RouteRule(route=1, outputs=fitted({"route-indicator": "left", "balise": f"telegram-{number}-left"})),
            RouteRule(
                route=2,
                outputs=fitted(
                    {"route-indicator": "right", "balise": f"telegram-{number}-right", "magnet": f"code-{number}-right"}
                ),
            ),
        )
    return aspect.model_copy(update={"outputs": fitted(outputs), "route_rules": rules})
