"""Steps with the one command that the profile declares harmless."""

from eulynx_codecs import sci
from eulynx_fixtures.bad_telegrams import nearly
from eulynx_fixtures.bench import Bench
from eulynx_fixtures.timekeeping import now
from eulynx_model.errors import LacksMeansError
from eulynx_model.expectations.pdi import AnswersCommand, IgnoresCommands
from eulynx_model.profile.element import Element, HarmlessCommand
from eulynx_steps.phrases import phrase


@phrase(r"the interlocking sends the harmless command(?P<stranger> from an unknown sender)?")
def sends_harmless_command(bench: Bench, stranger: str = "") -> None:
    profile = bench.profile
    sender = nearly(profile.sci.interlocking_id, profile) if stranger else profile.sci.interlocking_id
    command = _command(bench, sender, profile.sci.operational_id)
    bench.stimulate(bench.interlocking.send(command, "invalid" if stranger else None))


@phrase(r"the interlocking sends the harmless command three times to a receiver of nearly the signal's name")
def sends_to_another(bench: Bench) -> None:
    """Pauses after each for twice the time of an answer, and stops if the PDI connection ends."""
    profile, own = bench.profile, bench.interlocking.connections[None]
    command = _command(bench, profile.sci.interlocking_id, nearly(profile.sci.operational_id, profile))
    pause_s = 2 * (profile.limits.answer_s + 2 * profile.limits.transport_s)

    async def has_ended() -> bool:
        return await bench.recorder.wait_for(lambda: not own.established, now() + pause_s)

    for _ in range(3):
        bench.stimulate(bench.interlocking.send(command, "invalid"))
        if bench.call(has_ended()):
            break


@phrase(r"the answer to the harmless command follows")
def answer_follows(bench: Bench) -> None:
    bench.expect(AnswersCommand(answer=_declared(bench)[1].answer))


@phrase(r"the signal resets the PDI connection or drops them, and answers none")
def answers_none(bench: Bench) -> None:
    bench.expect(IgnoresCommands(answer=_declared(bench)[1].answer))


def _command(bench: Bench, sender: str, receiver: str) -> sci.SciTelegram:
    element, harmless = _declared(bench)
    code = next(own.type for own in element.telegrams if own.name == harmless.command)
    command = bench.profile.protocol.layouts[code].telegram
    assert issubclass(command, sci.ElementTelegram)
    return command(sender, receiver, harmless.payload)


def _declared(bench: Bench) -> tuple[Element, HarmlessCommand]:
    element = bench.profile.element
    if element is None or element.harmless is None:
        raise LacksMeansError("needs a command in [element.harmless]")
    return element, element.harmless
