"""Draws sound devices that are not ours: a profile, a cycle, and legal variations that go together.

    drawn = draw_device(random.Random(seed))
    device = ReferenceDevice(drawn.profile, drawn.variations, cycle_s=drawn.cycle_s, network=network)

Every draw conforms to the standard and to its own profile, behind a network with up to 50 ms of delay.
"""

from dataclasses import dataclass
from random import Random
from string import ascii_uppercase, digits
from typing import Any

from eulynx_model.profile import Profile
from eulynx_model.profile.interlocking import InterlockingSettings
from eulynx_model.profile.rasta import DEFAULT_MD4_KEY
from eulynx_model.profile.signal import Aspect, DegradationRule, Signal
from eulynx_reference.deviation import INTERLOCKING, Deviation
from eulynx_reference.deviations import VARIATIONS
from eulynx_reference.profiles import CONFIGURATIONS, LENIENT_LIMITS, reference_profile, with_checksums, with_outputs
from eulynx_reference.timing import LONGEST_CYCLE_MS, SHORTEST_CYCLE_MS

_MOST_VARIATIONS = 8
_CYCLIC = VARIATIONS["cyclic"]
# Tmax, Th and Tseq. With the longest cycle on top of Th and 50 ms each way, each keeps to Eu.SCI.247.
_RASTA_TIMERS = ((1800, 300, 100), (1800, 300, 50), (1500, 250, 100), (2000, 400, 100), (2400, 500, 150))
_WINDOWS = ((20, 10), (10, 5), (16, 6), (32, 16))
_MAIN_LAMPS = ("yellow", "green", "white", "yellow-2", "green-2")
_SPEEDS = (4, 6, 9)
_CHANNELS = {"indicator": "indicator", "route-indicator": "indicator", "balise": "eurobalise", "magnet": "legacy"}


@dataclass(frozen=True, slots=True)
class DrawnDevice:
    profile: Profile
    variations: tuple[str, ...]
    cycle_s: float | None
    """None for a device that reacts to each event as it comes."""

    def __str__(self) -> str:
        profile = self.profile
        rasta, signal, sci = profile.rasta, profile.signal, profile.sci
        pace = f"a cycle of {self.cycle_s * 1000:g} ms" if self.cycle_s else "no cycle"
        lines = [
            f"{profile.configuration}, {pace}",
            f"variations: {_listed(self.variations)}",
            f"RaSTA: {rasta.transport} {'server' if rasta.interlocking_is_client else 'client'}, "
            f"channels {len(rasta.channels)}, ID {rasta.device_id:#x} with {rasta.interlocking_id:#x}, "
            f"safety code {rasta.safety_code}, key {rasta.md4_key}, check code {rasta.check_code}",
            f"  {_values(rasta, 't_max_ms t_h_ms t_seq_ms n_send_max mwa n_defer')}",
            f"SCI: {sci.technical_id} ({sci.operational_id}) with {sci.interlocking_id}, "
            f"neighbours {_listed(tuple(subsystem.operational_id for subsystem in profile.neighbours))}",
            f"timers: {_values(profile.timers, 'pdi_connection_s no_maintenance_s')}",
            f"limits: {_values(profile.limits, ' '.join(type(profile.limits).model_fields))}",
            f"signal: break noticed {signal.lamp_break_noticed}, fallback {_listed(signal.fallback_lamps, 'dark')}, "
            f"unpowered {_listed(signal.unpowered_lamps, 'dark')}, outputs {_listed(tuple(signal.outputs))}",
            *(f"  {_described(aspect, signal)}" for aspect in signal.aspects),
        ]
        return "\n".join([*lines, *[f"interlocking: {profile.interlocking}"] * bool(profile.interlocking)])


def draw_device(random: Random) -> DrawnDevice:
    """Draws a device.

    The same state of `random` gives the same device. Its addresses are placeholders, and it has no `[smi]`.
    """
    cycle_s = _cycle_s(random)
    return _drawn(random, reference_profile(random.choice(CONFIGURATIONS)), cycle_s)


def draw_interlocking(random: Random) -> DrawnDevice:
    """Does the same for an interlocking, and the signals that it is configured for."""
    cycle_s = _cycle_s(random)
    plain = reference_profile(INTERLOCKING)
    settings = InterlockingSettings(
        other_versions=random.choice([(), (4,), (4, 3)]), starts_enabled=random.random() < 0.5
    )
    signal = reference_profile(random.choice(CONFIGURATIONS)).signal
    return _drawn(random, plain.model_copy(update={"interlocking": settings, "signal": signal}), cycle_s)


def _cycle_s(random: Random) -> float | None:
    cycle_ms = random.choice([None, None, 50, LONGEST_CYCLE_MS, random.randint(SHORTEST_CYCLE_MS, LONGEST_CYCLE_MS)])
    return cycle_ms / 1000 if cycle_ms else None


def _drawn(random: Random, plain: Profile, cycle_s: float | None) -> DrawnDevice:
    document = plain.model_dump() | _identifiers(random)
    document["configuration"] = f"drawn-{plain.configuration}"
    document["rasta"] |= _rasta(random, document["rasta"]["channels"])
    document["signal"] |= _signal(random)
    # Some scenarios renew the safe connection during the wait for maintenance, which takes a client over Tmax.
    document["timers"] |= {"pdi_connection_s": random.choice([6, 10, 20]), "no_maintenance_s": random.choice([7, 8])}
    document["limits"] = _limits(random, cycle_s)
    profile = with_checksums(Profile.model_validate(document))
    return DrawnDevice(profile, _variations(random, profile), cycle_s)


def _variations(random: Random, profile: Profile) -> tuple[str, ...]:
    candidates = [
        deviation for deviation in VARIATIONS.values() if deviation.suits(profile) and deviation is not _CYCLIC
    ]
    random.shuffle(candidates)
    wanted = random.randint(2, _MOST_VARIATIONS)
    chosen: list[Deviation] = []
    for candidate in candidates:
        if len(chosen) < wanted and all(candidate.goes_with(other) for other in chosen):
            chosen.append(candidate)
    return tuple(deviation.name for deviation in chosen)


def _rasta(random: Random, channels: tuple[object, ...]) -> dict[str, Any]:
    """Draws RaSTA's settings.

    The values of Eu.Doc.92 come up most often. The others stand for national ones (Eu.SCI.46).
    """
    interlocking_id, device_id = random.sample(range(1, random.choice([2**8, 2**32])), 2)
    t_max_ms, t_h_ms, t_seq_ms = _usually_first(random, _RASTA_TIMERS)
    n_send_max, mwa = _usually_first(random, _WINDOWS)
    key = " ".join(f"{random.getrandbits(32):08x}" for _ in range(4))
    return {
        "transport": random.choice(["udp", "udp", "udp", "tcp"]),
        "channels": channels[: random.choice([1, 2, 2, 2])],
        "interlocking_id": interlocking_id,
        "device_id": device_id,
        "client": _usually_first(random, ("lower-id", "interlocking", "device")),
        "safety_code": _usually_first(random, ("half", "full", "none")),
        "md4_key": _usually_first(random, (key, DEFAULT_MD4_KEY)),
        "check_code": _usually_first(random, tuple("ABCDE")),
        "t_max_ms": t_max_ms,
        "t_h_ms": t_h_ms,
        "t_seq_ms": t_seq_ms,
        "n_send_max": n_send_max,
        "mwa": mwa,
        "n_defer": _usually_first(random, (4, 6, 8)),
    }


def _identifiers(random: Random) -> dict[str, Any]:
    def word(length: int) -> str:
        return "".join(random.choices(ascii_uppercase + digits, k=length))

    place = word(5)
    numbers = random.sample(range(1, 10_000), random.choice([1, 1, 1, 2, 3]))
    name = random.choice(["N", "P", word(3) + "_", word(16)])  # the last can fill all 20 bytes
    main, *neighbours = (
        {"technical_id": f"{place}__LS___01##{number:04}", "operational_id": f"{name}{number}", "checksum": b""}
        for number in numbers
    )
    interlocking = random.choice([f"{place}__EIL__01##0001", f"IXL-{word(3)}"])
    return {"sci": main | {"interlocking_id": interlocking}, "neighbours": neighbours}


def _limits(random: Random, cycle_s: float | None) -> dict[str, float]:
    """Draws the declared limits.

    Each suits the longest cycle, and leaves a variation that uses most of it room for the network.
    """
    return {
        "boot_s": random.choice([0.8, 1.2, 2]),
        "fault_detection_s": random.choice([0.6, 0.8, 1]),
        "connection_loss_s": random.choice([0.6, 0.8, 1]),
        "answer_s": random.choice([0.8, 1.2]),
        "timer_tolerance_s": random.choice([0.4, 0.6]),
        "rasta_cycle_s": max(round(1.2 * (cycle_s or 0), 4), random.choice([0.03, 0.06, LENIENT_LIMITS.rasta_cycle_s])),
        "transport_s": LENIENT_LIMITS.transport_s,
    }


def _signal(random: Random) -> dict[str, Any]:
    aspects = _aspects(random)
    stop, second, first = aspects[:3]
    channels = {name: kind for name, kind in _CHANNELS.items() if random.random() < 0.4}
    if "balise" not in channels:  # only a signal with a balise has rules for routes
        channels.pop("route-indicator", None)
    aspects = [with_outputs(aspect, number, set(channels)) for number, aspect in enumerate(aspects)]
    random.shuffle(aspects)
    return {
        "lamp_break_noticed": random.choice(["always", "always", "when-energised"]),
        "national_bytes": _usually_first(random, (b"\xfe" * 9, bytes(random.choices(range(1, 0xFF), k=9)))),
        "fallback_lamps": random.choice([stop.lamps, stop.lamps, ("emergency",), ()]),
        "unpowered_lamps": random.choice([(), (), stop.lamps, ("emergency",)]),
        "outputs": channels,
        "filaments": dict.fromkeys(random.choice([(), (), stop.lamps[:1], (*stop.lamps, *sorted(first.needs))]), 2),
        "roles": {"most_restrictive": stop.name, "aspect_1": first.name, "aspect_2": second.name},
        "aspects": aspects,
    }


def _aspects(random: Random) -> list[Aspect]:
    """Stops, aspect 2 and aspect 1 come first, and each aspect degrades only to earlier ones. No two look alike."""
    count = random.randint(3, 8)
    stop_lamps = random.choice([("red",), ("red",), ("red",), ("red", "red-2")])
    aspects = [Aspect(name="stop", vector=b"\x01" + b"\xff" * 5, lamps=stop_lamps)]
    while len(aspects) < count:
        aspect = _aspect(random, aspects)
        if not any(_alike(aspect, earlier) for earlier in aspects):
            aspects.append(aspect)
    return aspects


def _aspect(random: Random, earlier: list[Aspect]) -> Aspect:
    number = len(earlier)
    has_role = number <= 2
    own = [_MAIN_LAMPS[number - 1]] if has_role else random.sample(_MAIN_LAMPS, random.choice([1, 1, 2]))
    speed = random.choice([None, *_SPEEDS])
    shared = [f"speed-{speed}"] * bool(speed) + ["marker"] * (random.random() < 0.25)
    flashing = own[:1] if random.random() < 0.3 else []
    announcement, direction = (random.choice([0xFF, 0xFF, random.randint(1, 9)]) for _ in range(2))
    # The standard's model fixes where the roles degrade to.
    successor = earlier[-1] if has_role else random.choice(earlier)
    rules = [] if has_role else [_rule(random, own + shared, earlier) for _ in range(random.choice([0, 1, 2]))]
    return Aspect(
        name=("caution", "proceed")[number - 1] if has_role else f"aspect-{number}",
        vector=bytes([random.choice([0x04, 0x05, 0x06, 0x07]), 0xFF, speed or 0xFF, announcement, direction, 0xFF]),
        lamps=tuple(lamp for lamp in own + shared if lamp not in flashing),
        flashing=tuple(flashing),
        degrades_to=None if successor is earlier[0] else successor.name,
        degradation_rules=tuple(rules),
    )


def _rule(random: Random, lamps: list[str], earlier: list[Aspect]) -> DegradationRule:
    lamp, information = random.choice(lamps), random.randint(1, 3)
    conditions = random.choice([(lamp, None), (lamp, None), (None, information), (lamp, information)])
    return DegradationRule(lamp=conditions[0], information=conditions[1], to=random.choice(earlier).name)


def _alike(one: Aspect, other: Aspect) -> bool:
    return one.vector == other.vector or (one.needs, one.flashing) == (other.needs, other.flashing)


def _usually_first(random: Random, choices: tuple[Any, ...]) -> Any:
    return choices[0] if random.random() < 0.6 else random.choice(choices[1:])


def _listed(names: tuple[str, ...] | None, otherwise: str = "none") -> str:
    return ", ".join(names or ()) or otherwise


def _values(section: object, keys: str) -> str:
    return ", ".join(f"{key} {getattr(section, key):g}" for key in keys.split())


def _described(aspect: Aspect, signal: Signal) -> str:
    role = next((f" ({role})" for role, name in signal.roles if name == aspect.name), "")
    lamps = " + ".join([*aspect.lamps, *(f"{lamp} flashing" for lamp in aspect.flashing)])
    successors = [
        " ".join(
            [rule.to, *[f"without {rule.lamp}"] * bool(rule.lamp), *[f"at {rule.information}"] * bool(rule.information)]
        )
        for rule in aspect.degradation_rules
    ]
    if aspect != signal.most_restrictive:
        successors.append(aspect.degrades_to or signal.roles.most_restrictive)
    degradation = f"; degrades to {', else '.join(successors)}" if successors else ""
    return f"{aspect.name}{role} [{aspect.vector.hex(' ').upper()}]: {lamps}{degradation}"
