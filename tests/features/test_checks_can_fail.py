"""Each kind of check fails some faulty device in a scenario of the suite, or else only observes."""

import pytest

from eulynx_model.expectations.base import KINDS
from eulynx_reference.deviations import FAULTS
from eulynx_selftest.trials import applicable, run_really
from support.playing import DEFAULT, attempt_of, named, written

# For each kind: a scenario, a fault and a configuration.
SIMULATED = {
    "answers-command": ("EL OT 1", "element-ignores-commands", "point"),
    "ignores-commands": ("EL OT 3", "element-obeys-any-receiver", "point"),
    "connection-ends": ("LS SD 2.3.4/high", "ignores-overvoltage", "day-changeable-stepwise-dark-bare-red-keyed"),
    "connects": ("LS SD 2.3.1", "reset-does-not-end-fallback", DEFAULT),
    "each-command": ("LS AT walk/day/1", "keeps-flashing", DEFAULT),
    "last-reports": ("LS RC 1.2/40", "drops-report-after-report", DEFAULT),
    "rasta-timer-value": ("RASTA 4.7", "rasta-long-tseq", DEFAULT),
    "follows-tables": ("LS TR 7205", "never-dims", DEFAULT),
    "il-believes": ("IL LS 2.1.1", "il-believes-its-commands", "interlocking"),
    "il-commands": ("IL LS 2.1.1", "il-never-commands-stop", "interlocking"),
    "il-gives-up": ("IL SD 1.2.3", "il-no-timer", "interlocking"),
    "il-sends": ("IL SD 1.1.4/last", "il-ignores-checksum", "interlocking"),
    "il-state": ("IL ST 354", "il-hides-suspended", "interlocking"),
    "initial-status": ("PDI TF 7", "report-typed-as-command", DEFAULT),
    "keeps-showing": ("LS SD 2.2.2", "changes-fixed-luminosity", "night-fixed-direct-nodark"),
    "nothing-else": ("LS SD 2.2.2", "changes-fixed-luminosity", "night-fixed-direct-nodark"),
    "outputs": ("LS OP route/caution-60/1", "ignores-route", "day-changeable-stepwise-dark-outputs"),
    "pdi-available": ("PDI TF 4", "long-pdi-available", DEFAULT),
    "pdi-completion": ("PDI TF 3", "sends-status-report-completed", DEFAULT),
    "pdi-not-available": ("PDI SD 1.1.5", "silent-when-not-ready", DEFAULT),
    "pdi-permitted": ("PDI ER 12/darkness", "dark-at-not-applicable", DEFAULT),
    "pdi-reset": ("PDI TF 5", "wrong-reset-reason", DEFAULT),
    "pdi-silence": ("PDI SD 1.2.3", "gives-up-establishing", DEFAULT),
    "pdi-silently-ready": ("PDI TR 290", "available-unasked", DEFAULT),
    "pdi-start": ("PDI TF 3", "no-start-initialisation", DEFAULT),
    "pdi-stranger": ("PDI CF 2", "serves-any-interlocking", DEFAULT),
    "pdi-version": ("PDI TF 2", "checksum-on-mismatch", DEFAULT),
    "rasta-asks": ("RASTA 4.2", "rasta-no-defer-timer", "day-changeable-stepwise-dark-tls"),
    "rasta-both-channels": ("RASTA 3.1", "rasta-sends-on-one-channel", "day-changeable-stepwise-dark-tls"),
    "rasta-channel-returns": ("RASTA 3.6", "rasta-gives-up-channel", "day-changeable-stepwise-dark-tls"),
    "rasta-confirms-at-once": ("RASTA 4.4", "rasta-late-confirmation", "day-changeable-stepwise-dark-tls"),
    "rasta-heartbeats": ("RASTA 1.1", "rasta-fast-heartbeat", "day-changeable-stepwise-dark-tls"),
    "rasta-ignores": ("RASTA 2.3", "rasta-delivers-repeats", "day-changeable-stepwise-dark-bare-red-keyed"),
    "rasta-keeps": ("RASTA 3.4", "rasta-no-deferring", "day-changeable-stepwise-dark-tls"),
    "rasta-obeys": ("RASTA 3.2/first", "rasta-data-on-one-channel", DEFAULT),
    "rasta-reconnects": ("RASTA 1.2", "rasta-hangs-after-discreq", DEFAULT),
    "rasta-recovers": ("RASTA 1.6", "rasta-hangs-in-set-up", DEFAULT),
    "rasta-recovers-from-version": ("RASTA 1.9", "rasta-hangs-after-lower-version", DEFAULT),
    "rasta-refuses": ("RASTA 2.4", "rasta-ignores-safety-code", "day-changeable-stepwise-dark-tls"),
    "rasta-resends": ("RASTA 4.3/once", "rasta-resends-confirmed", "day-changeable-stepwise-dark-bare-red-keyed"),
    "rasta-shortest-telegram": ("RASTA 1.8", "rasta-misses-shortest-telegrams", DEFAULT),
    "rasta-times-out": ("RASTA 1.3", "rasta-accepts-stale-cts", "day-changeable-stepwise-dark-tls"),
    "rasta-window": ("RASTA 4.6", "rasta-packs-telegrams", "day-changeable-stepwise-dark-tls"),
    "refuses-connection": ("LS SD 2.3.1", "connects-in-fallback", "day-changeable-stepwise-dark-bare-red-keyed"),
    "reports": ("LS SD 2.2.1", "never-reports-luminosity", DEFAULT),
    "shows": ("LS TR 7205", "never-dims", DEFAULT),
}
ON_SOCKETS = {
    "smi-calls": ("SMI TR 159", "smi-never-dials"),
    "smi-update-begins": ("SMI SD 1.2.2", "smi-never-ready-for-preload"),
    "smi-no-update": ("SMI TR 110", "smi-update-before-registrations"),
    "smi-reboots": ("SMI SD 1.4.1", "smi-ignores-reset"),
    "smi-no-reboot": ("SMI TR 160/update", "smi-resets-during-update"),
    "smi-ready-only-with-data": ("SMI TR 157", "smi-ready-without-data"),
    "smi-preloading": ("SMI SD 1.2.2", "smi-never-shows-preloading"),
    "smi-not-preloading": ("SMI TR 68/fallback", "smi-ignores-update-stop"),
    "smi-preloaded": ("SMI SD 1.2.2", "smi-not-ready-after-preload"),
    "smi-activating": ("SMI TR 86", "smi-never-shows-activating"),
    "smi-activated": ("SMI SD 1.2.1", "smi-installs-nothing"),
    "smi-aborted": ("SMI TR 99", "smi-ignores-preload-abort"),
    "smi-item-times-out": ("SMI TR 95", "smi-transmission-timer-early"),
    "smi-version": ("SMI RQ 184", "smi-firmware-without-checksum"),
    "smi-finishes": ("SMI SD 1.2.2", "smi-ignores-maintaining-finished"),
    "smi-update-times-out": ("SMI TR 75", "smi-response-timer-early"),
    "smi-update-ends": ("SMI CL lost/idle", "smi-stuck-after-loss-idle"),
    "smi-pdi-withheld": ("SMI SD 1.5.1", "smi-pdi-during-safe-maintenance"),
    "smi-pdi-available": ("SMI TR 126/no-mdm", "smi-refused-maintenance-ends-pdi"),
    "smi-pdi-checksum": ("SMI XI 3/safety", "smi-pdi-checksum-never-changes"),
    "smi-pdi-undisturbed": ("SMI XI 2", "smi-preload-ends-pdi"),
    "sdi-agrees": ("SMI SDI states/pdi", "sdi-never-operational"),
}
OBSERVING = {"settled", "pdi-any-reaction", "pdi-stray-command", "smi-notes-activating"}
NEVER_IN_A_THEN = {"pdi-still-unready", "smi-update-over", "smi-installation-over"}
OF_USERS = {"shows-in-time", "reports-in-time", "measured"}
"""No scenario of the suite has them. test_own_limits.py fails each."""
AT_WORST_INCONCLUSIVE = {"smi-connected"}
"""A refused subscription may be the fault of the profile's binding."""


def failed_kinds(attempt):
    fails = (finding for finding in attempt.judgement.findings if finding.verdict == "fail")
    return {attempt.checks[finding.check].kind for finding in fails if finding.check is not None}


def test_each_kind_is_accounted_for():
    own = {
        name
        for name, kind in KINDS.items()
        if kind.__module__.startswith("eulynx_model.") and "Untyped" not in kind.__name__
    }
    assert own == {*SIMULATED, *ON_SOCKETS, *OBSERVING, *NEVER_IN_A_THEN, *OF_USERS, *AT_WORST_INCONCLUSIVE}
    assert {name for name in own if KINDS[name].ONLY_OBSERVES} == OBSERVING


@pytest.mark.parametrize("kind", SIMULATED)
def test_it_fails_a_fault(kind):
    scenario_id, fault, configuration = SIMULATED[kind]
    scenario = next(scenario for scenario in applicable(configuration) if scenario.id == scenario_id)
    assert kind in failed_kinds(attempt_of(scenario, fault, configuration=configuration))


@pytest.mark.parametrize("kind", ON_SOCKETS)
def test_it_fails_a_fault_on_sockets(kind):
    scenario_id, fault = ON_SOCKETS[kind]
    attempts = (run_really(FAULTS[fault].configuration, fault, [named(scenario_id)])[0] for _ in range(3))
    assert any(kind in failed_kinds(attempt) for attempt in attempts)  # a busy machine may void a fail


@pytest.mark.parametrize("scenario_id", ["PDI ER 9", "PDI ER 11"])
def test_an_observation_is_no_pass(scenario_id):
    attempt = attempt_of(scenario_id)
    [observation] = [
        finding for finding in attempt.judgement.findings if finding.expected.startswith("as an observation")
    ]
    assert (attempt.judgement.verdict, observation.verdict, observation.requirements) == ("pass", "not-applicable", ())


def test_a_scenario_that_only_observes_does_not_pass():
    scenario = written(
        "Given the signal is operational",
        'When the interlocking sends a close with the reason "checksum mismatch"',
        "Then any reaction of the signal is recorded",
    )
    judgement = attempt_of(scenario).judgement
    assert (judgement.verdict, "checks nothing" in judgement.reason) == ("inconclusive", True)
