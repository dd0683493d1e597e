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


async def examine_operating_rigs(profile: Profile, checklist: Checklist) -> None:
    async with opened_rigs(profile, Recorder(), checklist) as rigs:
        if lacking := [capability for capability in sorted(OF_AN_INTERLOCKING) if not rigs.can(capability)]:
            checklist.note("rig", f"a whole run also {lack_of(lacking)}")


async def _next(profile: Profile, line: TestLine, seconds: float) -> sci.SciTelegram | None:
    neighbours, until = {neighbour.technical_id for neighbour in profile.neighbours}, now() + seconds
    while now() < until and await line.wait_for(lambda: line.messages, until - now()):
        if (telegram := decoded(line.messages.popleft())).receiver not in neighbours:
            return telegram
    return None
