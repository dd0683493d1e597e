"""The checks on the answer to the one command that the profile declares harmless."""

from eulynx_model.expectations.pdi import AnswersCommand, IgnoresCommands, Resets
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.pdi.errors import resets, tolerated
from eulynx_oracle.pdi.exchange import Exchange, transition
from eulynx_oracle.window import Outcome, Undecided, Window


@judges(AnswersCommand)
def answers_command(window: Window, check: AnswersCommand) -> Outcome:
    exchange = Exchange(window, check.answer)
    for traced in window.from_device:
        if traced.telegram is None or traced.telegram.GENERIC:
            return exchange.unexpected(traced)
        if check.answer == traced.telegram.NAME:
            return exchange.answered(traced)
    return exchange.unanswered(exchange.answer_due)


@judges(IgnoresCommands)
def ignores_commands(window: Window, check: IgnoresCommands) -> Outcome:
    """The answer may be a status that it also sends unasked. So it has obeyed only if one came for each command."""
    exchange = Exchange(window, f"no {check.answer} for a command that is meant for another", [transition(277)])
    outcome = resets(window, Resets(error="FORMAL_TELEGRAM_ERROR", may_ignore=True))
    answers = [traced for traced in window.from_device if traced.telegram and check.answer == traced.telegram.NAME]
    if isinstance(outcome, Undecided) or exchange.replies or not answers:
        return outcome
    commands = [traced for traced in window.timeline.telegrams if traced.event.purpose and window.holds(traced.event)]
    limit_s = exchange.limits.answer_s
    answered = [
        [answer for answer in answers if sent.earliest <= answer.latest and answer.earliest <= sent.latest + limit_s]
        for sent in commands
    ]
    if len(commands) > 1 and all(answered) and sum(map(len, answered)) >= len(answers):
        observed = f"it answered each of the {len(commands)}, and sent none in between"
        return [exchange.finding(Verdict.FAIL, observed, *(each[0].event for each in answered))]
    return tolerated(exchange, f"it sends {check.answer} unasked, so an answer cannot be told", answers[-1].event.t)
