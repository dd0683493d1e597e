"""The layers of SCI: dialect, identifiers, PDI version, checksum and the initial status."""

from dataclasses import dataclass

from eulynx_codecs import sci
from eulynx_codecs.sci.codec import unpad
from eulynx_codecs.sci.problems import DIALECTS
from eulynx_fixtures.timekeeping import now
from eulynx_model.profile import Profile
from eulynx_model.profile.identity import Subsystem
from eulynx_oracle.light_signal.wording import vector_in_words
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_runner.tools.doctor.line import TestLine

_PADDED_LENGTH = 128


@dataclass(frozen=True)
class Status:
    """What the main signal reported."""

    aspect: sci.MsgIndicatedSignalAspect | None
    luminosity: sci.MsgSetLuminosity | None


async def examine_pdi(profile: Profile, line: TestLine, checklist: Checklist) -> Status:
    """Establishes PDI with each signal, and returns the main signal's status. Raises SetupError."""
    status = await _SignalProbe(profile, profile.sci, "sci", line, checklist).examine()
    for number, neighbour in enumerate(profile.neighbours):
        await _SignalProbe(profile, neighbour, f"neighbours[{number}]", line, checklist).examine()
    for number, other in enumerate(profile.other_elements):
        own = profile.of_element(other.operational_id)
        await _SignalProbe(own, own.sci, f"other_elements[{number}]", line, checklist, profile).examine()
    return status


class _SignalProbe:
    def __init__(
        self,
        profile: Profile,
        subsystem: Subsystem,
        section: str,
        line: TestLine,
        checklist: Checklist,
        whole: Profile | None = None,
    ) -> None:
        self._profile, self._subsystem, self._section = profile, subsystem, section
        self._line, self._checklist = line, checklist
        self._names = (profile.sci.interlocking_id, subsystem.technical_id)
        self._answer_s = profile.limits.answer_s + 2 * profile.limits.transport_s
        whole = whole or profile
        self._others = {name for other in whole.subsystems for name in whole.names_of(other)}
        self._others -= profile.names_of(subsystem)
        self._heard: set[str] = set()

    async def examine(self) -> Status:
        answer = await self._version_answer()
        try:
            self._check_version(answer)
            status = await self._status()
        finally:
            if self._line.link.is_up and answer.result is sci.VersionResult.MATCH:
                self._line.link.send(self._encoded(sci.CdClosePdi(*self._names, sci.CloseReason.NORMAL_CLOSE)))
        self._report(status)
        return status

    async def _version_answer(self) -> sci.MsgPdiVersionCheck:
        """Asks for the PDI version.

        A device that is still booting may be silent or say that it is not available, so it is asked twice.
        """
        question = self._encoded(sci.CdPdiVersionCheck(*self._names, self._profile.sci.pdi_version))
        answer = await self._ask(question) or await self._ask(question)
        for variant in self._variants(question) if answer is None else ():
            if answer := await self._ask(variant):  # it gives away the device's names, or its dialect
                self._check_names(answer)
                answer = answer if isinstance(answer, sci.MsgPdiVersionCheck) else await self._ask(question)
                break
        if answer is None:
            raise SetupError(
                "identifiers",
                f"the device does not answer a version check from {self._names[0]!r} to {self._names[1]!r}, "
                "nor with the identifiers swapped, nor in an older dialect",
                f"compare sci.interlocking_id and {self._section}.technical_id with its configuration, in all 20 "
                f"characters; if they agree, check that its kind is {self._profile.kind}, "
                "let it finish booting, or reset it out of fallback",
            )
        self._check_names(answer)
        self._checklist.fine("identifiers", f"{answer.sender!r} answers {answer.receiver!r}")
        if isinstance(answer, sci.MsgPdiNotAvailable):
            patience_s = self._profile.limits.boot_s + self._profile.maintenance_s
            self._checklist.note("PDI version", f"the device is not ready for PDI; waiting up to {patience_s:.0f} s")
            answer = await self._next(patience_s)
        if isinstance(answer, sci.MsgPdiAvailable):
            answer = await self._ask(question)
        if not isinstance(answer, sci.MsgPdiVersionCheck):
            observed = f"answers with {answer.NAME}" if answer else "does not become available"
            remedy = "end any maintenance session, and reset the device in case it is in fallback"
            raise SetupError("PDI version", f"asked for its version, the device {observed}", remedy)
        return answer

    def _variants(self, question: bytes) -> list[bytes]:
        (ours, theirs), operational = self._names, self._subsystem.operational_id
        names = dict.fromkeys([(theirs, ours), (ours, operational), (ours.upper(), theirs.upper())])
        version = self._profile.sci.pdi_version
        encodable = (name for name in names if name != self._names and max("".join(name)) <= "\xff")
        reversed_type = question[:1] + question[2:0:-1] + question[3:]
        return [
            *(
                sci.forge(sci.CdPdiVersionCheck(pair[0][:20], pair[1][:20], version), protocol_type=question[0])
                for pair in encodable
            ),
            reversed_type,
            question.ljust(_PADDED_LENGTH, b"\0"),
        ]

    def _check_names(self, telegram: sci.SciTelegram) -> None:
        key = "technical_id" if telegram.GENERIC else "operational_id"
        pairs = (
            (f"{self._section}.{key}", getattr(self._subsystem, key), telegram.sender),
            ("sci.interlocking_id", self._names[0], telegram.receiver),
        )
        further = self._profile.element.further_operational_ids if self._profile.element else ()
        if changes := [f'{name} = "{theirs}"' for name, ours, theirs in pairs if theirs not in (ours, *further)]:
            problem = f"in {telegram.NAME} the device calls itself {telegram.sender!r} and us {telegram.receiver!r}"
            raise SetupError("identifiers", problem, f"set {' and '.join(changes)}")

    def _check_version(self, answer: sci.MsgPdiVersionCheck) -> None:
        ours = self._profile.sci.pdi_version
        if answer.result is not sci.VersionResult.MATCH:
            problem = f"the device has PDI version {answer.pdi_version}, and refuses {ours}"
            remedy = f"set {self._section if self._profile.is_generic else 'sci'}.pdi_version = {answer.pdi_version}"
            remedy += "; Baseline 4 Release 3, which this suite tests, has 5" * (not self._profile.is_generic)
            raise SetupError("PDI version", problem, remedy)
        self._checklist.fine("PDI version", str(ours))
        if answer.checksum != self._subsystem.checksum:
            raise SetupError(
                "checksum",
                f"the device gives {answer.checksum.hex() or 'none'}, and the profile has "
                f"{self._subsystem.checksum.hex() or 'none'}",
                "if the device holds the configuration that is to be tested, set "
                f'{self._section}.checksum = "{answer.checksum.hex()}"; else load that configuration',
            )
        self._checklist.fine("checksum", answer.checksum.hex() or "none")

    async def _status(self) -> Status:
        aspect, luminosity, until = None, None, now() + 4 * self._answer_s
        telegram = await self._ask(self._encoded(sci.CdInitialisationRequest(*self._names)))
        while not isinstance(telegram, sci.MsgInitialisationCompleted):
            if telegram is None or now() > until or isinstance(telegram, sci.MsgResetPdi | sci.MsgPdiNotAvailable):
                observed = f"sent {telegram.NAME}" if telegram else "fell silent"
                remedy = "if the device is just slow, raise limits.answer_s; else `run --select pdi` gives the evidence"
                raise SetupError("status", f"the device {observed} instead of completing its initialisation", remedy)
            self._check_names(telegram)
            self._heard.add(telegram.NAME)
            aspect = telegram if isinstance(telegram, sci.MsgIndicatedSignalAspect) else aspect
            luminosity = telegram if isinstance(telegram, sci.MsgSetLuminosity) else luminosity
            telegram = await self._next(self._answer_s)
        return Status(aspect, luminosity)

    def _report(self, status: Status) -> None:
        signal, name = self._profile.signal, self._subsystem.operational_id
        if element := self._profile.element:
            if missing := [own.name for own in element.telegrams if own.status and own.name not in self._heard]:
                self._checklist.note("status", f"{name} left {', '.join(missing)} out, which a run will fail")
            else:
                self._checklist.fine("status", f"{name} sent all that the profile lists as its status")
            return
        if status.aspect is None or status.luminosity is None:
            self._checklist.note("status", f"{name} left a report out of its initial status, which a run will fail")
            return
        vector, luminosity = bytes(status.aspect.vector), status.luminosity.luminosity.name.lower()
        observed = f"{name} reports {vector_in_words(self._profile.signal, status.aspect.vector)} at {luminosity}"
        if vector != signal.most_restrictive.vector:
            remedy = f"correct the vector of {signal.most_restrictive.name!r}, or signal.roles.most_restrictive"
            remedy = "mend its lamps, and clear the rig's faults" if vector == signal.no_aspect_vector else remedy
            raise SetupError("status", f"{observed}, where a signal starts at its most restrictive aspect", remedy)
        if luminosity != signal.default_luminosity:
            remedy = f'set signal.default_luminosity = "{luminosity}", unless a luminosity fault is set'
            raise SetupError("status", f"{observed}, where a signal starts in its default luminosity", remedy)
        self._checklist.fine("status", observed)

    async def _ask(self, question: bytes) -> sci.SciTelegram | None:
        link = self._line.link
        if not await self._line.wait_for(lambda: link.is_up, 2.2 * self._profile.rasta.t_max_ms / 1000):
            cause = self._line.loss.detail if self._line.loss else link.trouble
            remedy = "compare rasta.t_max_ms, t_h_ms, n_send_max and mwa with the device's, and check the network"
            raise SetupError("RaSTA", f"the connection came up, but did not last: {cause}", remedy)
        link.send(question)
        return await self._next(self._answer_s)

    async def _next(self, seconds: float) -> sci.SciTelegram | None:
        messages, until = self._line.messages, now() + seconds
        while now() < until and await self._line.wait_for(lambda: messages, until - now()):
            if unpad((data := messages.popleft())[3:23]) not in self._others:
                return decoded(data, self._profile.protocol)
        return None

    def _encoded(self, telegram: sci.SciTelegram) -> bytes:
        return sci.encode(telegram, self._profile.protocol)


def decoded(data: bytes, protocol: sci.Protocol = sci.LIGHT_SIGNAL) -> sci.SciTelegram:
    """Decodes a telegram of the device. Raises SetupError."""
    try:
        return sci.decode(data, protocol)
    except sci.TelegramError as error:
        if error.dialect:
            remedy = (
                "configure or update the device for Baseline 4 Release 3; no setting of the profile can make up for it"
            )
            raise SetupError("dialect", f"the device speaks {DIALECTS[error.dialect]}", remedy) from None
        if protocol.own and error.field in ("message_type", "length"):
            remedy = "compare the element's telegrams in the profile with its interface specification"
            raise SetupError("status", f"the device sent a telegram that the profile lacks: {error}", remedy) from None
        remedy = f"`decode {data.hex()}` explains it; if this is the right device, `run` gives the evidence"
        raise SetupError("dialect", f"the device sent an invalid telegram: {error}", remedy) from None
