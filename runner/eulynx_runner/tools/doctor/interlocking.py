"""The layers of SCI and the rigs, where the device is an interlocking and we are its signals."""

import re

from eulynx_codecs import sci
from eulynx_fixtures.played_signals import PlayedSignal
from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.rigs.group import lack_of
from eulynx_fixtures.timekeeping import now
from eulynx_model.profile import Profile
from eulynx_model.rig import OF_AN_INTERLOCKING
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
    """Answers the main signal's version check, and sees whether the interlocking goes on. Raises SetupError."""
    signal, patience_s = PlayedSignal(profile, None), profile.limits.answer_s + 2 * profile.limits.transport_s
    question = await _next(profile, line, 2 * patience_s)
    if not isinstance(question, sci.CdPdiVersionCheck):
        observed = f"begins with {question.NAME}" if question else "asks for no PDI connection"
        remedy = "enable this signal's connection at the interlocking, and clear any error that locks it out"
        raise SetupError("PDI version", f"the interlocking {observed}", remedy)
    names = {"technical_id": question.receiver, "interlocking_id": question.sender}
    if changes := [f'sci.{key} = "{name}"' for key, name in names.items() if getattr(profile.sci, key) != name]:
        problem = f"the interlocking calls itself {question.sender!r} and us {question.receiver!r}"
        raise SetupError("identifiers", problem, f"set {' and '.join(changes)}")
    checklist.fine("identifiers", f"{question.sender!r} asks {question.receiver!r}")
    if question.pdi_version not in (profile.sci.pdi_version, *profile.interlocking_settings.other_versions):
        problem = f"the interlocking asks for PDI version {question.pdi_version}"
        raise SetupError("PDI version", problem, f"set sci.pdi_version = {question.pdi_version}")
    checklist.fine("PDI version", str(question.pdi_version))
    signal.received.append(question)
    line.link.send(sci.encode(signal.match()))
    if not isinstance(answer := await _next(profile, line, patience_s), sci.CdInitialisationRequest):
        observed = f"sends {answer.NAME}" if answer else "falls silent"
        remedy = "set sci.checksum to the one that the interlocking is configured with; if it is slow, raise answer_s"
        raise SetupError("checksum", f"after our answer the interlocking {observed}", remedy)
    checklist.fine("checksum", profile.sci.checksum.hex() or "none")
    await _examine_status(signal, answer, line, checklist)


async def _examine_status(
    signal: PlayedSignal, request: sci.CdInitialisationRequest, line: TestLine, checklist: Checklist
) -> None:
    """Reports the most restrictive aspect. Only that tries the operational identifier and the aspect's vector."""
    profile, stop = signal.profile, signal.table.most_restrictive
    for telegram in signal.answers(request):
        line.link.send(sci.encode(telegram))
    until = now() + profile.limits.answer_s + 2 * profile.limits.transport_s
    while telegram_back := await _next(profile, line, until - now()):
        if telegram_back.GENERIC:
            remedy = (
                f"compare sci.operational_id and the vector of {stop.name!r} with the interlocking's configuration; "
                "then clear the error by which it has locked the signal out"
            )
            raise SetupError("status", f"the interlocking answers our status with {telegram_back.NAME}", remedy)
        if telegram_back.receiver != profile.sci.operational_id:
            problem = f"the interlocking commands {telegram_back.receiver!r}, which the profile does not have"
            checklist.note("status", f"{problem}; if that is this signal, set sci.operational_id to it")
            return
    checklist.fine("status", f"no objection to {stop.name!r} from {profile.sci.operational_id!r}")


async def examine_operating_rigs(profile: Profile, checklist: Checklist) -> None:
    async with opened_rigs(profile, Recorder(), checklist) as rigs:
        if lacking := [capability for capability in sorted(OF_AN_INTERLOCKING) if not rigs.can(capability)]:
            checklist.note("rig", f"a whole run also {lack_of(lacking)}")


async def _next(profile: Profile, line: TestLine, seconds: float) -> sci.SciTelegram | None:
    neighbours = {name for each in profile.neighbours for name in (each.technical_id, each.operational_id)}
    until = now() + seconds
    while now() < until and await line.wait_for(lambda: line.messages, until - now()):
        if (telegram := decoded(line.messages.popleft())).receiver not in neighbours:
            return telegram
    return None
