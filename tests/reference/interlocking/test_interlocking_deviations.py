"""Each deviation of the interlocking departs from the plain one, and each variation in the way that it says."""

from functools import cache

import pytest

from eulynx_model.errors import UsageError
from eulynx_reference.deviations import FAULTS, VARIATIONS, find
from eulynx_reference.device import make_device
from eulynx_reference.interlocking.transitions import TRANSITIONS
from eulynx_reference.profiles import reference_profile
from support.interlocking_bench import CONNECT, SignalBench

UP = f"up {CONNECT}"
OURS = [name for name, fault in FAULTS.items() if fault.kind == "interlocking"]
WANTS = "!want-aspect=proceed-60 !want-dark=proceed-60 !want-aspect=stop !want-luminosity=night !want-luminosity=day"

# Each script, and the faults that it shows. That of a fault which is not named here sends every telegram.
EVERY_TELEGRAM = f"{UP} {WANTS} !release available !disable"
SCRIPTS = {
    "!disable up down !enable": """misses-loss-when-disconnected misses-rasta-when-disconnected connects-though-disabled
        ignores-enable-without-rasta ignores-disable-without-rasta hides-disconnected-no-scp""",
    "up !disable available !enable": "ignores-enable available-enables",
    "up reset-1 down up down !clear-error": """misses-loss-when-locked misses-rasta-when-locked loss-ends-lock-out
        ignores-clear-error-without-rasta rasta-ends-lock-out hides-impermissible hides-impermissible-no-scp
        ignores-protocol-reset retries-after-protocol-reset""",
    "up reset-2 available !disable !enable !clear-error": """ignores-clear-error clear-error-disables
        ignores-formal-reset retries-after-formal-reset disable-ends-lock-out enable-ends-lock-out
        available-ends-lock-out""",
    "up reset-3 3": "ignores-content-reset retries-after-content-reset times-out-when-locked",
    "up not-available !enable 3 down": """ignores-not-available polls-unavailable-signal enable-ends-suspension
        stays-suspended-over-loss times-out-when-suspended""",
    "up !release !disable": "ignores-disable-when-suspended",
    "up down 2.5 up": "misses-loss loss-disables never-redials loss-reaches-first-signal",
    "up !reset 0.5": "enabled-after-restart",
    "up 2 no-match 2 no-match no-match": """stalls-between-versions no-close-for-version
        wrong-reason-for-another-version hides-other-version-required tries-one-version asks-for-same-version
        one-timer-for-all-versions""",
    "up no-match": "no-release-for-version ignores-version-result never-out-of-versions",
    "up near-sum": """checksum-locks-out no-release-for-checksum closes-for-checksum ignores-checksum
        checks-start-of-checksum""",
    "up no-match other-sum-4": "checksum-of-first-version-only",
    "up !disable !clear-error": "clearing-enables",
    "up not-available completed": "completed-ends-suspension",
    "up completed": "completes-without-version-check",
    f"{UP} not-available available match start none": "keeps-aspect-over-empty-status",
    f"{UP} dark night": "luminosity-clears-darkness",
    "up reset-1 not-available": "not-available-ends-lock-out",
    "up reset-1 !release": "release-ends-lock-out",
    f"{UP} !want-aspect=proceed-60 1.5": "repeats-unanswered-command",
    "up match start completed~high-byte": "reads-low-byte-of-type",
    "up match start status-completed": "completes-on-status-completed",
    "up match start completed~sender": "trusts-any-completion",
    f"{UP} night~sender": "trusts-any-luminosity-report",
    "up not-available available~sender": "trusts-any-availability",
    "up near-sum available near-sum": "learns-refused-checksum",
    "up no-match available no-match": "yields-to-second-refusal",
    "up reset-1 !want-luminosity=night": "commands-luminosity-when-locked",
    f"{UP} dark none": "ignores-no-aspect-while-dark",
    f"{UP} !clear-error reset-1": "keeps-early-clearing",
    "up reset-1 !clear-error reset-1": "uses-clearing-twice",
    "up reset-1 2:reset-1 !clear-error": "clears-all-errors",
    "up zero-sum": "takes-zero-checksum",
    "up reversed-sum": "takes-reversed-checksum",
    "up 2:first-sum": "takes-neighbours-checksum checksum-of-first-signal-only",
    "up reset-1 !clear-error other-sum": "no-checksum-after-clearing",
    "up 3.2 other-sum": "no-checksum-after-timeout",
    f"{UP} proceed caution": "debounces-reports",
    f"{UP} 2:match 2:start 2:completed 2:!want-luminosity=night 2:night": """luminosity-to-first-signal
        shares-luminosity""",
    "up odd-result": "takes-any-result",
    "up match~receiver": "takes-generic-for-anyone",
    f"{UP} proceed~longer": "takes-longer-names",
    "up no-sum": "takes-short-checksum",
    "up long-sum": "takes-long-checksum",
    f"{UP} !release available other-sum": "keeps-first-answer",
    "up 1 match 1.5 0.6 3": """gives-up-at-timeout no-close-at-timeout wrong-reason-for-timeouts no-timer early-timeout
        late-timeout times-out-once timer-for-each-step times-only-version-check""",
    f"{UP} 3": "times-out-when-established",
    "up match completed": """retries-after-protocol-error no-close-for-protocol-error wrong-reason-for-protocol-errors
        completes-without-start drops-untimely-telegrams""",
    "up match stop": "takes-early-reports",
    "up alien": """retries-after-formal-error no-close-for-formal-error wrong-reason-for-formal-errors
        drops-formal-errors checks-only-when-established""",
    f"{UP} dusk": """retries-after-content-error no-close-for-content-error wrong-reason-for-content-errors
        drops-content-errors takes-any-luminosity""",
    f"{UP} long": "takes-long-telegrams",
    f"{UP} short": "takes-short-telegrams",
    f"{UP} bad-dark": "takes-any-darkness",
    f"{UP} reset-4": "takes-any-reset-reason",
    f"{UP} command": "drops-commands",
    f"{UP} unknown": "reads-only-basic-aspect",
    **{f"{UP} proceed~{field}": f"takes-any-{field}" for field in ("protocol", "sender", "receiver")},
    "up match start !want-aspect=proceed-60 !want-aspect=stop completed !release !want-aspect=stop": """
        commands-while-establishing commands-during-status commands-after-the-end sends-stale-want""",
    f"{UP} !want-aspect=proceed-60 caution dark proceed night none": """ignores-aspect-reports
        ignores-luminosity-reports misses-degradation misses-dark keeps-believing-dark ignores-no-aspect
        takes-no-aspect-for-stop takes-night-for-day refuses-unsolicited-reports""",
    f"{UP} 2:match 2:start 2:completed 2:!want-aspect=stop reset-1 !disable": """one-checksum-for-all shares-reports
        commands-first-signal locks-neighbours-out operates-all-signals""",
}
SCRIPT_OF = {f"il-{name}": script for script, names in SCRIPTS.items() for name in names.split()}


@cache
def course(configuration, script, *deviations):
    with SignalBench(configuration, deviations) as bench:
        return [(bench.play(word), dict(bench.beliefs), tuple(bench.states)) for word in script.split()]


@pytest.mark.parametrize("name", OURS)
def test_a_fault_departs_from_the_plain_interlocking(name):
    configuration, script = FAULTS[name].configuration, SCRIPT_OF.get(name, EVERY_TELEGRAM)
    assert course(configuration, script, name) != course(configuration, script)


def test_the_plain_interlocking_does_not_depart_from_itself():
    assert course.__wrapped__("interlocking", EVERY_TELEGRAM) == course("interlocking", EVERY_TELEGRAM)
    assert SCRIPT_OF.keys() <= set(OURS)


def test_each_transition_and_entry_action_is_the_point_of_a_fault():
    numbers = [*TRANSITIONS, 346, 366, 368, 369, 383, 386, 329, 333, 337, 341, 348, 354, 362, 378, 381, 384, 471]
    assert {f"Eu.Gen-SCI.{number}" for number in numbers} <= {FAULTS[name].breaks[0] for name in OURS}


# Before, stimuli, what it sends, and what it believes then
BEHAVIOURS = {
    "il-slow": ("up 0.1", "0.1", "version-5", {}),
    "il-timer-at-its-limit": ("up 3.1", "0.2", "close-6 version-5", {}),
    "il-commands-stop-when-established": ("up match start", "completed", "stop day", {}),
    "il-commands-latest-want": ("!want-aspect=stop !want-dark=proceed-60 up match start", "completed", "dark", {}),
    "il-repeats-no-command": (UP, "!want-aspect=stop !want-aspect=stop none !want-aspect=stop", "stop stop", {}),
    "il-awaits-reports": (f"{UP} !want-aspect=proceed-60 !want-aspect=stop", "proceed", "stop", {}),
    "il-drops-misaddressed": (UP, "proceed~sender", "", {"state": "ESTABLISHED", "aspect": "stop"}),
    "il-drops-unknown-aspects": (UP, "unknown", "", {"state": "ESTABLISHED", "aspect": "stop"}),
    "il-other-error-classes": (UP, "command", "close-1", {"state": "IMPERMISSIBLE"}),
    "il-refuses-available-when-asking": ("up", "available", "close-1", {}),
    "il-checks-matching-version": ("up", "match-4", "close-3", {}),
    "il-no-rasta-when-shut-out": ("up", "!disable 3", "close-4 lost", {"state": "DISCONNECTED_NO_SCP"}),
    "il-seeks-rasta-on-request": ("up !disable down", "up", "", {"state": "DISCONNECTED_NO_SCP"}),
    "il-ends-rasta-after-error": (UP, "dusk 2.5", "close-3 lost", {"state": "IMPERMISSIBLE"}),
    "il-ends-rasta-at-timeout": ("up", "5.5", "close-6 lost version-5", {}),
    "il-forgets-reports": (UP, "not-available", "", {"aspect": None, "luminosity": None}),
    "il-hears-reports-without-connection": ("up not-available", "night", "", {"luminosity": "night"}),
    "il-keeps-matching-version": (
        "up no-match match-4 not-available",
        "available no-match",
        "version-4 close-5 version-5",
        {},
    ),
}


@pytest.mark.parametrize("name", [name for name, each in VARIATIONS.items() if each.kind == "interlocking"])
def test_a_variation_does_what_it_says(name):
    given, when, sent, belief = BEHAVIOURS[name]
    with SignalBench(VARIATIONS[name].configuration, [name]) as bench:
        bench.play(given)
        assert (bench.play(when), bench.belief.model_dump(include=set(belief))) == (sent, belief)


@pytest.mark.parametrize(("deviations", "sent"), [([], "version-5"), (["rasta-hangs-after-discreq"], "")])
def test_a_fault_of_rasta_works_on_it(deviations, sent):
    with SignalBench(deviations=deviations) as bench:
        bench.play("up down 2")
        bench.loop.call_soon(bench.link.open)
        assert bench.play("1") == sent


def test_its_deviations_are_not_for_a_signal():
    signal = reference_profile("day-changeable-stepwise-dark")
    assert not find("il-slow").suits(signal)
    assert find("cyclic").suits(reference_profile("interlocking"))
    with pytest.raises(UsageError, match="is for the kind interlocking"):
        make_device(signal, ["il-no-timer"])
