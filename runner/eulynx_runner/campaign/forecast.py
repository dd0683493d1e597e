"""What a plan will cost, and which verdicts it gives if the device conforms. It touches no device.

Each scenario gets the attempt that a conforming device would leave on that bench, and the roll-up of every run sums
them up. So the forecast has no rules of its own on what `passed` takes.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from eulynx_model.checks import Finding, Judgement
from eulynx_model.events import Direction, Frame
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Entry
from eulynx_model.rig import Capability
from eulynx_model.text import counted, printable, some
from eulynx_model.verdicts import Verdict, Verdicts
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.pdi.exchange import transition
from eulynx_oracle.pdi.primary.table import ENTRY
from eulynx_oracle.rasta.settings import RastaSettings
from eulynx_oracle.roll_up import conclude
from eulynx_oracle.stand_ins import applies_in
from eulynx_runner.campaign.durations import cost_of, in_bench_order
from eulynx_runner.campaign.lacks import lacks_of
from eulynx_runner.campaign.means import Means
from eulynx_runner.campaign.plan import Plan
from eulynx_runner.campaign.terminal import duration
from eulynx_runner.identity import new_manifest

_OF_THE_TRANSPORT = ("Eu.SCI.75", "Eu.SCI.147", "Eu.SCI.148", "Eu.SCI.179")
"""Seen in any traffic, but only with the transport and the codes that they name."""


@dataclass(frozen=True)
class Share:
    """What one configuration costs."""

    configuration: str
    scenarios: int
    seconds: int
    reboots: int


@dataclass(frozen=True)
class Forecast:
    verdicts: Verdicts
    lacks: list[str]
    assumes: list[str]
    shares: list[Share]

    @property
    def can_pass(self) -> bool:
        return self.verdicts.result == "passed"

    @property
    def total(self) -> Share:
        scenarios, seconds, reboots = (
            sum(getattr(share, key) for share in self.shares) for key in ("scenarios", "seconds", "reboots")
        )
        return Share("In all", scenarios, seconds, reboots)

    def lines(self) -> Iterator[str]:
        shares = [*self.shares, self.total] if len(self.shares) != 1 else self.shares
        width = max(len("Configuration"), *(len(share.configuration) for share in shares))
        yield f"{'Configuration':<{width}}  Scenarios      Time  Reboots"
        for share in shares:
            name, time = printable(share.configuration), duration(share.seconds)
            yield f"{name:<{width}}  {share.scenarios:>9}  {time:>8}  {share.reboots:>7}"
        yield ""
        if self.can_pass:
            yield "A conforming device can reach `passed`."
        else:
            yield f"This cannot reach `passed`. It lacks {counted(len(self.lacks), 'thing')}:"
        yield from (printable(f"- {lack}") for lack in self.lacks)
        yield from map(printable, self.assumes)


def forecast(plan: Plan, *, certification: bool = False) -> Forecast:
    means = {name: Means(profile, plan.due) for name, profile in plan.profiles.items()}
    tagged = {name for entry in plan.entries for name in entry.scenario.requirements}
    attempts, shares = [], []
    for name, profile in plan.profiles.items():
        due = in_bench_order(entry for entry in plan.due if entry.configuration == name)
        in_passing = (*_shown_in_passing(profile, tagged), *_states_seen(profile, means[name]))
        attempts += [_attempt(entry, profile, means[name], in_passing) for entry in due]
        starting = [entry.scenario for entry in due if not means[name].to_start(entry.scenario)]
        seconds, reboots = cost_of(starting, profile)
        loading_s = profile.start_up_s if profile.load and starting else 0
        shares.append(Share(name, len(starting), round(seconds + loading_s), reboots))
    manifest = new_manifest((), profiles=plan.profiles, entries=plan.entries, certification=certification)
    verdicts = conclude(manifest, attempts)
    unknown = some([name for name in plan.profiles if not means[name].is_known], 3)
    assumes = f"It is assumed that the rig of {unknown} can do and see everything; `doctor` asks it."
    return Forecast(verdicts, lacks_of(manifest, verdicts), [assumes] * bool(unknown), shares)


def _shown_in_passing(profile: Profile, tagged: Collection[str]) -> tuple[str, ...]:
    """Returns the requirements on telegrams and frames that no scenario is about, since all traffic shows them."""
    settings = RastaSettings.of_profile(profile)
    transport = {*settings.transport_requirements, *(name for names in settings.shows.values() for name in names)}
    return tuple(
        name
        for name, requirement in requirements().items()
        if name.startswith(("Eu.SCI", "Eu.PoS")) and name not in tagged
        if not (requirement.untestable or requirement.follows) and applies_in(name, [profile])
        if name in transport or name not in _OF_THE_TRANSPORT
    )


def _states_seen(profile: Profile, means: Means) -> list[str]:
    """Returns the requirements on an interlocking's connection state, which each look at that state cites."""
    return [
        transition(number) for number in ENTRY.values() if profile.is_interlocking and means.can(Capability.SEE_STATE)
    ]


def _attempt(entry: Entry, profile: Profile, means: Means, in_passing: tuple[str, ...]) -> Attempt:
    scenario, ruling = entry.scenario, means.to_start(entry.scenario)
    lacks = [] if ruling else means.to_pass(scenario)
    verdict = ruling.verdict if ruling else Verdict.NOT_RUN if lacks else Verdict.PASS
    reason = ruling.reason if ruling else "; ".join(lacks) or None
    own = tuple(name for name in scenario.requirements if applies_in(name, [profile]))
    findings = (
        Finding(verdict=verdict, requirements=own, expected="a pass", observed=reason or ""),
        Finding(
            verdict=Verdict.PASS, requirements=in_passing, expected="", observed="", events=(0,), invariant="traffic"
        ),
    )
    channel = profile.rasta.channels[0]
    return Attempt(
        scenario=scenario.id,
        configuration=entry.configuration,
        lane="1",
        started=datetime.now(UTC),
        start=0,
        end=0,
        clock="simulated",
        events=(
            Frame(
                t=0,
                direction=Direction.FROM_DEVICE,
                channel=0,
                data=b"",
                source=channel.remote,
                destination=channel.local,
            ),
        ),
        checks=(),
        ruling=ruling,
        judgement=Judgement(verdict=verdict, reason=reason, findings=() if ruling else findings),
    )
