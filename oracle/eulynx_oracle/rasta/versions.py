"""Checks what becomes of a set-up in which the bench offers a lower version of RaSTA."""

from eulynx_model.expectations.rasta import Recovers, RecoversFromLowerVersion
from eulynx_oracle.checks import judges
from eulynx_oracle.rasta.timers import recovers
from eulynx_oracle.timeline.pdus import CONN_REQ, DISC_REQ
from eulynx_oracle.window import Outcome, Undecided, Window


@judges(RecoversFromLowerVersion)
def recovers_from_lower_version(window: Window, check: RecoversFromLowerVersion) -> Outcome:
    """Checks that the next set-up succeeds. Public stacks differ on the offer itself, so its answer is a remark."""
    outcome = recovers(window, Recovers())
    if isinstance(outcome, Undecided):
        return outcome
    answers = (
        traced.pdu
        for traced in window.timeline.wire.pdus
        if traced.frame.from_device and check.offer < traced.frame.index < window.check.anchor
    )
    answer = next((pdu for pdu in answers if pdu.type != CONN_REQ), None)
    if answer is None:
        remark = "The device did not answer the lower version."
    else:
        remark = f"The device {'refused' if answer.type == DISC_REQ else 'accepted'} the lower version: {answer.words}."
    main, *others = outcome
    return [main.model_copy(update={"remarks": (*main.remarks, remark)}), *others]
