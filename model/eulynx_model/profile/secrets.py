"""Keeps a profile's secrets out of evidence.

`without_secrets` alone decides what is secret. `Secrets` finds whatever that left out in texts from outside, such as a
program's complaint, so no error message has to take care.
"""

import json
import re
from base64 import b64encode
from collections.abc import Iterator
from urllib.parse import unquote

from pydantic import JsonValue

from eulynx_codecs.md4 import format_key, in_other_notation
from eulynx_model.events import Event, Link, OpcUa, Seen, Switched
from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import DEFAULT_MD4_KEY, WITHHELD
from eulynx_model.profile.rigs import RigSettings
from eulynx_model.profile.validation import SECRET_KEY
from eulynx_model.record import Attempt, RigRecord

_CREDENTIALS_IN_URL = re.compile(r"(?<=://)(\S*)@")
_TOKEN_IN_URL = re.compile(r"(https?://[^/?#\s]+[/?#]|://[^?\s]+\?)\S+", re.IGNORECASE)
"""The query of any URL, and the path of one for HTTP."""
_SHORTEST = 4
"""A shorter word cannot be told from a number or a word of the message."""
_PIECE = 8
"""A message may cut a secret short or escape a part of it, so every piece of this length is looked for."""


def without_secrets(profile: Profile) -> Profile:
    """Returns the profile with its keys and passwords withheld.

    Private keys are only ever named by their files. The standard MD4 start words are no secret.
    """
    rasta = profile.rasta
    if rasta.md4_key != DEFAULT_MD4_KEY:
        rasta = rasta.model_copy(update={"md4_key": WITHHELD})
    rigs = tuple(RigSettings.model_validate(_cleaned(_without_arguments(rig))) for rig in profile.rigs)
    smi = profile.smi and profile.smi.model_copy(update={"endpoint": _cleaned(profile.smi.endpoint)})
    load = profile.load and profile.load.model_copy(update={"command": profile.load.command[:1]})
    logs = tuple(log.model_copy(update={"command": log.command[:1]}) for log in profile.logs)
    return profile.model_copy(update={"logs": logs, "rasta": rasta, "rigs": rigs, "smi": smi, "load": load})


class Secrets:
    """Withholds from recorded text all that a profile holds and its public form does not."""

    def __init__(self, profile: Profile) -> None:
        public = without_secrets(profile).model_dump(mode="json")
        known = f"{json.dumps(public, ensure_ascii=False)} {DEFAULT_MD4_KEY}".lower()
        values = set(_values(profile.model_dump(mode="json"))) - set(_values(public))
        if profile.rasta.md4_key != DEFAULT_MD4_KEY:
            key = profile.rasta.coding.start_words
            values |= {format_key(key), format_key(in_other_notation(key))}
        pieces = {
            form[start : start + _PIECE]
            for value in values
            for form in _forms(value)
            if len(form) >= _SHORTEST
            for start in range(max(len(form) - _PIECE, 0) + 1)
        }
        patterns = [
            re.escape(piece) if len(piece) == _PIECE else rf"(?<![^\W_]){re.escape(piece)}(?![^\W_])"
            for piece in sorted(pieces, key=lambda piece: (-len(piece), piece))
            if piece.lower() not in known
        ]
        self._pieces = re.compile(f"(?=({'|'.join(patterns)}))", re.IGNORECASE) if patterns else None

    def withhold(self, text: str) -> str:
        """Returns the text with one word in place of each secret."""
        text, kept, reached = _CREDENTIALS_IN_URL.sub("", text), [], -1
        for match in self._pieces.finditer(text) if self._pieces else ():
            if match.start(1) > reached:
                kept += [text[max(reached, 0) : match.start(1)], WITHHELD]
            reached = max(reached, match.end(1))
        return "".join([*kept, text[max(reached, 0) :]])

    def withhold_from(self, attempt: Attempt) -> Attempt:
        """Withholds them from every free text of an attempt that is yet to be judged.

        The words that the oracle reads stay as they are, even if a command has one of them for an argument.
        """
        if self._pieces is None:
            return attempt
        ruling = attempt.ruling and attempt.ruling.model_copy(update={"reason": self.withhold(attempt.ruling.reason)})
        events, rigs = tuple(map(self.withhold_from_event, attempt.events)), tuple(map(self._rig, attempt.rigs))
        return attempt.model_copy(update={"ruling": ruling, "events": events, "rigs": rigs})

    def withhold_from_event(self, event: Event) -> Event:
        match event:
            case Link():
                return event.model_copy(update={"detail": self.withhold(event.detail)})
            case Seen() | Switched():
                return event.model_copy(update={"rig": self.withhold(event.rig)})
            case OpcUa(detail={"problem": str(problem)}):
                return event.model_copy(update={"detail": event.detail | {"problem": self.withhold(problem)}})
        return event

    def _rig(self, rig: RigRecord) -> RigRecord:
        texts = {key: self.withhold(value) for key, value in rig.info if type(value) is str}
        return rig.model_copy(update={"info": rig.info.model_copy(update=texts)})


def _values(value: JsonValue) -> Iterator[str]:
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from _values(child)
    elif type(value) in (str, int):
        yield str(value)


def _forms(value: str) -> Iterator[str]:
    """Yields the forms in which a message may quote a secret value. The name of an option is no secret."""
    value = re.sub(r"^--[\w-]+(=|$)", "", value)
    if "://" not in value:
        yield value
    for credentials in _CREDENTIALS_IN_URL.findall(value):
        yield from (credentials.partition(":")[2], b64encode(unquote(credentials).encode()).decode())
    for word in re.split(r"[\s:/@?&=,;#'\"]+", value):
        if not word.startswith("--"):
            yield from (word, unquote(word), re.sub(r"^-\w", "", word))


def _without_arguments(rig: RigSettings) -> JsonValue:
    """Drops the arguments of a rig's outside commands, which may hold a password."""

    def programs(value: JsonValue) -> JsonValue:
        if isinstance(value, dict):
            return {key: child if key.lower() == "sees" else programs(child) for key, child in value.items()}
        return value[:1] if isinstance(value, list) else value

    settings = rig.model_dump(mode="json")
    return programs(settings) if rig.kind.strip().lower() == "command" else settings


def _cleaned(value: JsonValue) -> JsonValue:
    if isinstance(value, dict):
        return {key: WITHHELD if SECRET_KEY.search(key) else _cleaned(child) for key, child in value.items()}
    if isinstance(value, list):
        return [_cleaned(child) for child in value]
    return _TOKEN_IN_URL.sub(rf"\1{WITHHELD}", _CREDENTIALS_IN_URL.sub("", value)) if isinstance(value, str) else value
