"""Steps with the one command that the profile declares harmless."""

from eulynx_codecs import sci
from eulynx_fixtures.bad_telegrams import nearly
from eulynx_fixtures.bench import Bench
from eulynx_model.errors import LacksMeansError
from eulynx_model.expectations.pdi import AnswersCommand
from eulynx_model.profile.element import Element, HarmlessCommand
from eulynx_steps.phrases import phrase


@phrase(r"the interlocking sends the harmless command(?P<stranger> from an unknown sender)?")
def sends_harmless_command(bench: Bench, stranger: str = "") -> None:
    profile, (element, harmless) = bench.profile, _declared(bench)
    code = next(own.type for own in element.telegrams if own.name == harmless.command)
    command = profile.protocol.layouts[code].telegram
    assert issubclass(command, sci.ElementTelegram)
    sender = nearly(profile.sci.interlocking_id, profile) if stranger else profile.sci.interlocking_id
    telegram = command(sender, profile.sci.operational_id, harmless.payload)
    bench.stimulate(bench.interlocking.send(telegram, "invalid" if stranger else None))


@phrase(r"the answer to the harmless command follows")
def answer_follows(bench: Bench) -> None:
    bench.expect(AnswersCommand(answer=_declared(bench)[1].answer))


def _declared(bench: Bench) -> tuple[Element, HarmlessCommand]:
    element = bench.profile.element
    if element is None or element.harmless is None:
        raise LacksMeansError("needs a command in [element.harmless]")
    return element, element.harmless
