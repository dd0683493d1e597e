"""SMI scenarios on real sockets."""

from eulynx_runner.bench.playing import play
from support.playing import named

DIAGRAMS = [f"SMI SD {number}" for number in ("1.1.2", "1.2.1", "1.2.2", "1.2.3", "1.3.1", "1.4.1", "1.5.1")]


def played(bench, scenario):
    """It tries again if the tester itself stalled or was late."""
    for _ in range(4):
        attempt = play(bench, named(scenario) if isinstance(scenario, str) else scenario)
        hindered = any(event.type == "stall" for event in attempt.events) or "so late" in (
            attempt.judgement.reason or ""
        )
        if bench.stopped or not hindered:
            break
    return attempt


def outcome(attempt):
    return attempt.judgement.verdict, attempt.judgement.reason


def exchanges(attempt, operation, name=None):
    found = (event for event in attempt.events if event.type == "opcua" and event.operation == operation)
    return [each for each in found if name in (None, each.name)]
