"""The layers of SCI and the rigs, where the device is an interlocking and we are its signals."""

import re
from collections import defaultdict, deque

from eulynx_codecs import sci
from eulynx_fixtures.played_signals import PlayedSignal
from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.rigs.group import lack_of
from eulynx_fixtures.timekeeping import now
from eulynx_model.profile import Profile
from eulynx_model.rig import OF_AN_INTERLOCKING
from eulynx_oracle.timeline.telegrams import signal_of
from eulynx_runner.tools.doctor.bench import opened_rigs
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_runner.tools.doctor.line import TestLine
from eulynx_runner.tools.doctor.pdi import decoded

_OTHER_END = {
    "rasta.device_id": "rasta.interlocking_id",
    "rasta.interlocking_id": "rasta.device_id",
    '"device"': '"interlocking"',
    '"interlocking"': '"device"',
}


def in_its_terms(remedy: str) -> str:
    """Rewords a remedy for RaSTA, which takes the bench for the interlocking."""
    return re.sub("|".join(map(re.escape, _OTHER_END)), lambda key: _OTHER_END[key[0]], remedy)


async def examine_handshake(profile: Profile, line: TestLine, checklist: Checklist) -> None:
    """Takes each signal through the handshake, and sees whether the interlocking objects. Raises SetupError."""
    inbox, signals = _Inbox(profile, line), {"sci": PlayedSignal(profile, None)}
    for number, neighbour in enumerate(profile.neighbours):
        signals[f"neighbours[{number}]"] = PlayedSignal(profile, neighbour.operational_id)
    for section, signal in signals.items():
        request = await _examine_versions(signal, section, inbox, checklist)
        for telegram in signal.answers(request):
            line.link.send(sci.encode(telegram))
    until = now() + inbox.patience_s
    for section, signal in signals.items():
        await _examine_status(signal, section, inbox, until, checklist)


class _Inbox:
    """Sorts the interlocking's telegrams by signal. The main signal gets those with a name that the profile lacks."""

    def __init__(self, profile: Profile, line: TestLine) -> None:
        self.line, self._profile = line, profile
        self.patience_s = profile.limits.answer_s + 2 * profile.limits.transport_s
        self._waiting: dict[str | None, deque[bytes]] = defaultdict(deque)

    async def next_for(self, signal: PlayedSignal, until: float) -> sci.SciTelegram | None:
        own, messages = self._waiting[signal.name], self.line.messages
        while not own and (messages or (now() < until and await self.line.wait_for(lambda: messages, until - now()))):
            data = messages.popleft()
            self._waiting[signal_of(self._profile, data)].append(data)
        return decoded(own.popleft()) if own else None


async def _examine_versions(
    signal: PlayedSignal, section: str, inbox: _Inbox, checklist: Checklist
) -> sci.CdInitialisationRequest:
    profile, own = signal.profile, signal.subsystem
    question = await inbox.next_for(signal, now() + 2 * inbox.patience_s)
    if not isinstance(question, sci.CdPdiVersionCheck):
        observed = f"begins with {question.NAME}" if question else "asks for no PDI connection"
        remedy = "enable this signal's connection at the interlocking, and clear any error that locks it out"
        if signal.name:
            observed, remedy = f"{observed} with {own.technical_id!r}", f"check {section}.technical_id; {remedy}"
        raise SetupError("PDI version", f"the interlocking {observed}", remedy)
    names = (
        (f"{section}.technical_id", own.technical_id, question.receiver),
        ("sci.interlocking_id", profile.sci.interlocking_id, question.sender),
    )
    if changes := [f'{key} = "{theirs}"' for key, ours, theirs in names if ours != theirs]:
        problem = f"the interlocking calls itself {question.sender!r} and us {question.receiver!r}"
        raise SetupError("identifiers", problem, f"set {' and '.join(changes)}")
    checklist.fine("identifiers", f"{question.sender!r} asks {question.receiver!r}")
    if question.pdi_version not in (profile.sci.pdi_version, *profile.interlocking_settings.other_versions):
        problem = f"the interlocking asks for PDI version {question.pdi_version}"
        raise SetupError("PDI version", problem, f"set sci.pdi_version = {question.pdi_version}")
    checklist.fine("PDI version", str(question.pdi_version))
    signal.received.append(question)
    inbox.line.link.send(sci.encode(signal.match()))
    if not isinstance(answer := await inbox.next_for(signal, now() + inbox.patience_s), sci.CdInitialisationRequest):
        observed = f"sends {answer.NAME}" if answer else "falls silent"
        remedy = f"set {section}.checksum to the one that the interlocking is configured with"
        remedy += "; if it is slow, raise answer_s"
        raise SetupError("checksum", f"after our answer the interlocking {observed}", remedy)
    checklist.fine("checksum", own.checksum.hex() or "none")
    return answer


async def _examine_status(
    signal: PlayedSignal, section: str, inbox: _Inbox, until: float, checklist: Checklist
) -> None:
    """Only the report of the most restrictive aspect has tried the operational identifier and that aspect's vector."""
    name, stop = signal.subsystem.operational_id, signal.table.most_restrictive
    while telegram := await inbox.next_for(signal, until):
        if telegram.GENERIC:
            keys = "each operational_id" if signal.profile.neighbours else f"{section}.operational_id"
            remedy = (
                f"compare {keys} and the vector of {stop.name!r} with the interlocking's configuration; "
                "then clear the error by which it has locked the signal out"
            )
            raise SetupError("status", f"the interlocking answers our status with {telegram.NAME}", remedy)
        if telegram.receiver != name:
            problem = f"the interlocking commands {telegram.receiver!r}, which the profile does not have"
            checklist.note("status", f"{problem}; if that is this signal, set {section}.operational_id to it")
            return
    checklist.fine("status", f"no objection to {stop.name!r} from {name!r}")


async def examine_operating_rigs(profile: Profile, checklist: Checklist) -> None:
    async with opened_rigs(profile, Recorder(), checklist) as rigs:
        if lacking := [capability for capability in sorted(OF_AN_INTERLOCKING) if not rigs.can(capability)]:
            checklist.note("rig", f"a whole run also {lack_of(lacking)}")
