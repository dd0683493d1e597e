"""Checks that the diagnostic data agrees with what the scenario has established by SCI and by the rig.

No requirement that we hold gives a data point a value. So one that is absent or `Unknown` is only a remark, and a fail
needs a lasting contradiction. That fails Eu.LS.643 alone, which rests on the published model and can never pass.
"""

from collections.abc import Mapping, Sequence

from eulynx_model.events import OpcUa
from eulynx_model.expectations.smi import SdiAgrees
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.smi.history import History, Snapshot, asked, in_words
from eulynx_oracle.window import Outcome, Window

OPERATION_STATUS = "OperationStatus"
PDI_STATUS = "Connectionstatus"
ASPECT = "SignalVectorCurrent"
COMMANDED_ASPECT = "SignalVectorCommanded"
LUMINOSITY = "LuminosityCurrent"
LIGHT_POINT = "LogicalLightPointStatus"
HEALTH = "StatusTechnical"
FILAMENT = "FilamentStatus"
LED = "IsElectronicFailure"

_OFFERED, _AS_SPECIFIED = "Eu.LS.8086", "Eu.LS.643"
_OWN_WORD = "SDI values are the device's own word, and stand in for no observation of the lamps"


@judges(SdiAgrees)
def agrees(window: Window, check: SdiAgrees) -> Outcome:
    """Checks that each name in `values` has one of its values.

    Where there are several of a name, `any` asks that of one only.
    """
    history = History(window, "SDI")
    assert window.profile.smi
    values = check.values
    due = window.anchor.latest + window.profile.smi.sdi_lag_s
    expected = "SDI to give " + (" or " if check.any else " and ").join(
        f"{name} as {' or '.join(map(str, accepted))}" for name, accepted in values.items()
    )
    cited = (_AS_SPECIFIED, _OFFERED)
    variables = {(exchange.item, exchange.name) for exchange in history.reads if exchange.name in values}
    for snapshot in history.snapshots(variables):
        right, wrong, unknown = _sorted(snapshot, values)
        if right and check.any:
            wrong, unknown = [], []
        if all(asked(exchange) >= due for exchange in wrong + unknown):
            break
    else:
        if any(exchange.operation == "read" and asked(exchange) >= due for exchange in history.after) and not variables:
            return [history.unknown(cited, expected, "the device gives no value for any of them")]
        return history.waiting(due, cited, expected)
    if not right and not wrong:
        return [history.unknown(cited, expected, in_words(unknown), unknown)]
    if wrong and (changes := [traced.event for traced in window.from_device if traced.event.t < wrong[0].t]):
        return [
            history.unknown(cited, expected, f"{in_words(wrong)}, but the signal's state changed meanwhile", changes)
        ]
    missing = {exchange.name for exchange in unknown} | (values.keys() - {name for _, name in variables})
    remarks = [f"SDI gives no value for {name}" for name in sorted(missing) if not check.any]
    more = {"remarks": (_OWN_WORD, *remarks), "readings": ("SDI",), "until": (wrong or right)[0].t}
    if wrong:
        return [history.finding(Verdict.FAIL, [_AS_SPECIFIED], expected, in_words(wrong), wrong, **more)]
    return [history.finding(Verdict.PASS, cited, expected, in_words(right), right, **more)]


def _sorted(snapshot: Snapshot, values: Mapping[str, Sequence[object]]) -> tuple[list[OpcUa], list[OpcUa], list[OpcUa]]:
    """Returns the reads that agree, those that contradict, and those that say nothing."""
    right = [exchange for exchange in snapshot.values() if exchange.value in values[exchange.name]]
    unknown = [exchange for exchange in snapshot.values() if exchange.value in (None, "", "Unknown")]
    return (
        right,
        [exchange for exchange in snapshot.values() if exchange not in right and exchange not in unknown],
        unknown,
    )
