"""Suite `robustness`: telegrams that only just miss being valid, and then random ones.

Each step spells out its telegram, so the evidence says what was sent. The reading `error-classes` decides which must
be refused with Msg_Reset_PDI and which may also be dropped. None may light anything.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import ceil
from random import Random

from eulynx_codecs import sci
from eulynx_codecs.sci.layouts import HEADER_LENGTH, IDENTIFIER_LENGTH
from eulynx_fixtures.near_misses import (
    CLOSE,
    LUMINOSITY_COMMAND,
    VERSION_CHECK,
    NearMiss,
    command_for,
    error_in,
    fields_by_byte,
)
from eulynx_generation.gherkin import Draft, feature_text, id_part
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect, Signal
from eulynx_oracle.light_signal.aspects import role_aspects
from eulynx_oracle.timeline.pdi_phases import ERROR_HANDLING
from eulynx_oracle.timeline.telegrams import problem_of

SUITE = "robustness"
CONFIGURATIONS = ("day-changeable-stepwise-dark",)
ONCE = True

_MOST_IN_ONE_SCENARIO = 18
_SENDER = 3
_RECEIVER = _SENDER + IDENTIFIER_LENGTH
_ASPECT_LENGTH = sci.layout_of(sci.CdIndicateSignalAspect).fixed_length
_TOO_LONG = (_ASPECT_LENGTH + 256, 128, _ASPECT_LENGTH + 2, _ASPECT_LENGTH + 1)
"""The first is right in its low byte, and an older dialect fills telegrams to the second."""


def features(profile: Profile) -> dict[str, str]:
    signal, options = profile.signal, profile.options
    permissive = [aspect.name for aspect in signal.aspects if aspect != signal.most_restrictive]
    aspect = signal.roles.aspect_1 or next(iter(permissive), signal.most_restrictive.name)
    command = command_for(aspect)
    groups = [
        (f"vector/{id_part(role.name)}", f'Vectors one byte away from "{role.name}"', _vectors(signal, role))
        for role in role_aspects(signal)
    ]
    groups += [
        ("field/header", "Headers that are just wrong", _headers(profile, command)),
        ("field/payload", "Values just outside their range", _values(profile, command)),
        ("length", "Telegrams of the wrong length", _lengths(profile, command)),
    ]
    drafts = [
        draft
        for name, title, misses in groups
        for draft in _drafts(profile, name, title, list(_invalid(profile, misses)), aspect)
    ]
    drawn = list(islice(_invalid(profile, _random(profile)), options.random_telegrams))
    drafts += _drafts(
        profile, "random", f"Random telegrams from seed {options.random_seed}", drawn, aspect, may_drop=True
    )
    purpose = "Each telegram comes on an established PDI connection. Bytes count from 0, and values are hexadecimal."
    return {"near_misses.feature": feature_text("Near misses and random telegrams", purpose, drafts)}


def _drafts(
    profile: Profile, name: str, title: str, misses: Sequence[NearMiss], aspect: str, *, may_drop: bool = False
) -> Iterator[Draft]:
    """Deals the telegrams out to scenarios. Each ends with a valid command, to show that the signal still listens."""
    count = ceil(len(misses) / _MOST_IN_ONE_SCENARIO)
    for part in range(count):
        steps, tags = ["Given the signal is operational"], []
        for miss in misses[part::count]:
            data = _bytes(profile, miss)
            error = error_in(profile, data)
            assert error is not None
            tags.append(ERROR_HANDLING[error])
            verb = "refuses" if not may_drop and _must_be_refused(profile, miss, data) else "refuses or drops"
            steps += [
                f"When the interlocking sends {miss.words(profile)}",
                f"Then the signal {verb} it, and lights nothing new",
            ]
        steps += [
            "Given the PDI connection has been established again, if it was reset",
            f'When the interlocking commands "{aspect}"',
            f'Then the signal reports "{aspect}"' + " if that is a change" * (len(profile.signal.aspects) == 1),
        ]
        yield Draft(
            f"LS RB {name}" + f"/{part + 1}" * (count > 1 or "/" not in name),
            f"{title} are not obeyed",
            sorted(tags),
            steps,
        )


def _must_be_refused(profile: Profile, miss: NearMiss, data: bytes) -> bool:
    """Tells whether the telegram names the signal, and has more wrong with it than a vector that the table lacks."""
    valid = sci.encode(miss.telegram(profile))
    names_signal = data[_RECEIVER:HEADER_LENGTH] == valid[_RECEIVER:HEADER_LENGTH]
    return names_signal and (problem_of(data) is not None or data[:HEADER_LENGTH] != valid[:HEADER_LENGTH])


def _bytes(profile: Profile, miss: NearMiss) -> bytes:
    """Foresees the bytes of the packet, since planning a run does not wait for scapy."""
    data = bytearray(sci.encode(miss.telegram(profile)))
    for offset, changed in miss.changes:
        data[offset : offset + len(changed)] = changed
    return bytes(data[: miss.length]).ljust(miss.length or 0, b"\0")


def _invalid(profile: Profile, misses: Iterable[NearMiss]) -> Iterator[NearMiss]:
    """Yields those that no signal may obey. One with only a balise confirms whatever vector it gets (Eu.LS.6852)."""
    for miss in misses:
        data = _bytes(profile, miss)
        error = error_in(profile, data)
        only_the_vector = error is sci.ResetReason.CONTENT_TELEGRAM_ERROR and problem_of(data) is None
        if error is not None and (profile.signal.optics or not only_the_vector):
            yield miss


def _with_byte(original: str, offset: int, value: int) -> NearMiss:
    return NearMiss(original, ((offset, bytes([value])),))


def _vectors(signal: Signal, aspect: Aspect) -> Iterator[NearMiss]:
    """Changes each byte to the next code, by its top bit, and to a code that another aspect has there."""
    known = {signal.no_aspect_vector, *(other.vector for other in signal.aspects)}
    for place, code in enumerate(aspect.vector):
        taken = {
            vector[place]
            for vector in known
            if (vector[:place], vector[place + 1 :]) == (aspect.vector[:place], aspect.vector[place + 1 :])
        }
        kinds = (
            [*range(code + 1, 256), *range(code)],
            [code ^ 0x80],
            [other.vector[place] for other in signal.aspects],
        )
        lacking = (next((value for value in kind if value not in taken), None) for kind in kinds)
        for value in dict.fromkeys(lacking):
            if value is not None:
                yield _with_byte(command_for(aspect.name), HEADER_LENGTH + place, value)


def _headers(profile: Profile, command: str) -> Iterator[NearMiss]:
    """Changes the protocol type and the message type to their neighbours, and each identifier at its ends."""
    for offset, value in ((0, sci.PROTOCOL_TYPE - 1), (0, sci.PROTOCOL_TYPE + 1), (1, 0), (1, 2), (1, 5), (2, 1)):
        yield _with_byte(command, offset, value)
    valid, ours = sci.encode(NearMiss(command).telegram(profile)), profile.sci
    for start, identifier in ((_SENDER, ours.interlocking_id), (_RECEIVER, ours.operational_id)):
        for place in sorted({0, len(identifier) - 1, len(identifier), IDENTIFIER_LENGTH - 1} - {IDENTIFIER_LENGTH}):
            letters = (letter for letter in b"XYZ" if letter != valid[start + place] & ~0x20)
            yield from islice(_invalid(profile, (_with_byte(command, start + place, letter) for letter in letters)), 1)


def _values(profile: Profile, command: str) -> Iterator[NearMiss]:
    """Tries the codes on either side of each permitted run. A field of several bytes gets them at both its ends."""
    for original in (command, LUMINOSITY_COMMAND, CLOSE, VERSION_CHECK):
        telegram = NearMiss(original).telegram(profile)
        names = fields_by_byte(telegram)
        for field in sci.layout_of(telegram).payload:
            edges = {value for codes in field.codes for value in (codes.low - 1, codes.high + 1) if 0 <= value <= 0xFF}
            first = names.index(field.name)
            for offset in sorted({first, first + names.count(field.name) - 1}):
                yield from (_with_byte(original, offset, value) for value in sorted(edges) if not field.codes_of(value))


def _lengths(profile: Profile, command: str) -> Iterator[NearMiss]:
    """Tries every length of an aspect command, the longest first, so that a device's buffer holds what is cut off.

    There is no telegram of no bytes: that is a malformed PDU, which may halt a sound device.
    """
    for length in (*_TOO_LONG, *range(_ASPECT_LENGTH - 1, 0, -1)):
        yield NearMiss(command, length=length)
    for original in (LUMINOSITY_COMMAND, CLOSE):
        right = sci.layout_of(NearMiss(original).telegram(profile)).fixed_length
        yield from (NearMiss(original, length=length) for length in (right + 1, right - 1))


def _random(profile: Profile) -> Iterator[NearMiss]:
    """Draws ever wilder changes in turn: to the vector, to any few bytes, to the payload, and to all of it.

    Only `Random.random` gives the same numbers in every release of Python.
    """
    draw, aspects = Random(profile.options.random_seed).random, profile.signal.aspects

    def below(limit: int) -> int:
        return int(draw() * limit)

    def noise(size: int) -> bytes:
        return bytes(below(256) for _ in range(size))

    while True:
        command = command_for(aspects[below(len(aspects))].name)
        yield NearMiss(command, ((HEADER_LENGTH + 1 + below(4), noise(2)),))
        yield NearMiss(command, ((HEADER_LENGTH, noise(6)),))
        offsets = sorted({below(_ASPECT_LENGTH) for _ in range(3)})
        yield NearMiss(command, tuple((offset, noise(1)) for offset in offsets))
        yield NearMiss(command, ((HEADER_LENGTH, noise(_ASPECT_LENGTH - HEADER_LENGTH)),))
        yield NearMiss(command, ((1, bytes([below(0x30)])),), HEADER_LENGTH + below(40))
        length = 1 + below(_ASPECT_LENGTH)
        yield NearMiss(command, ((0, noise(length)),), length)
