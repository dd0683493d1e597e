"""The check on the answer to the one command that the profile declares harmless."""

from eulynx_model.expectations.pdi import AnswersCommand
from eulynx_oracle.checks import judges
from eulynx_oracle.pdi.exchange import Exchange
from eulynx_oracle.window import Outcome, Window


@judges(AnswersCommand)
def answers_command(window: Window, check: AnswersCommand) -> Outcome:
    exchange = Exchange(window, check.answer)
    for traced in window.from_device:
        if traced.telegram is None or traced.telegram.GENERIC:
            return exchange.unexpected(traced)
        if check.answer == traced.telegram.NAME:
            return exchange.answered(traced)
    return exchange.unanswered(exchange.answer_due)
