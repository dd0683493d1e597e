"""Steps on the channels to indicators, Eurobalises and legacy train protection."""

from eulynx_fixtures.bench import Bench
from eulynx_model.errors import LacksMeansError
from eulynx_model.expectations.light_signal import OutputsFollow
from eulynx_steps.light_signal.words import SHOWN, head_of, shown_of
from eulynx_steps.phrases import phrase


@phrase(rf"its outputs follow {SHOWN}(?: and route information (?P<route>\d{{1,3}}))?(?: within 300 ms)?")
def outputs_follow(bench: Bench, aspect: str, route: str = "254") -> None:
    """Checks that every configured channel takes the value that the profile gives.

    The time from the lamps' change is measured.
    """
    head = head_of(bench, "it")
    name = shown_of(head, aspect)
    if name is None:
        raise LacksMeansError("what the outputs do with no aspect is a national matter, which the profile does not say")
    bench.expect(OutputsFollow(aspect=name, route=int(route), signal=head.name))
