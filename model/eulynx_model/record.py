"""The record of a run: a manifest, and one journal of attempts for each lane. All evidence is made from it."""

from datetime import datetime
from typing import Literal

from pydantic import Field, JsonValue

from eulynx_model.base import Record
from eulynx_model.checks import Check, Judgement
from eulynx_model.events import Event
from eulynx_model.profile import Profile
from eulynx_model.profile.identity import Device, Laboratory
from eulynx_model.rig import Capability, RigInfo
from eulynx_model.verdicts import Verdict
from eulynx_model.waivers import Waiver


class Scenario(Record):
    """One scenario, or one example of an outline."""

    id: str
    title: str
    suite: str
    feature: str = Field(description="Its file: relative to the suite's features, or to the bundle")
    heading: str = Field(description="Its name in that file")
    requirements: tuple[str, ...]
    conditions: tuple[str, ...] = Field((), description="Tags that say where it applies and what it needs")
    transitions: tuple[str, ...] = Field((), description="Tags that name transitions, which a pass shows to be taken")
    steps: tuple[str, ...] = ()
    needs: tuple[Capability, ...] = Field((), description="What a rig must be able to do for its steps")
    restarts: bool = False
    origin: Literal["suite", "generated", "user", "invariant"] = "suite"


class OwnRequirement(Record):
    """A requirement that a user's catalogue lists, such as a national one."""

    id: str = Field(
        pattern=r"^[^\s@,\[\]]+$", max_length=200, description="As the scenarios' tags have it, without `@`"
    )
    title: str = Field(min_length=1, max_length=1000)
    document: str = Field("", max_length=200)
    edition: str = Field("", max_length=200)


class SkipReason(Record):
    """A verdict that no check gave: the scenario was kept from starting, or from finishing."""

    verdict: Verdict
    reason: str
    interrupted: bool = Field(False, description="The operator ended the attempt, so `--resume` makes it again")


class Entry(Record):
    """One scenario in one configuration."""

    scenario: Scenario
    configuration: str
    selected: bool
    ruling: SkipReason | None = Field(None, description="Why it was not to be attempted")


class RigRecord(Record):
    kind: str
    info: RigInfo
    clock_offset_s: float = Field(0.0, description="The rig's clock minus the lane's")
    clock_uncertainty_s: float = 0.0


class Attempt(Record):
    """One execution of a scenario: one line of a journal. It can be judged with nothing but the profile."""

    format: Literal[1] = 1
    scenario: str
    configuration: str
    lane: str
    serial: str | None = Field(None, description="The unit that it ran on; absent if only the profile says so")
    laboratory: Laboratory | None = Field(None, description="Where it ran, and the operator; absent likewise")
    started: datetime = Field(description="Wall-clock time at `start`. It labels evidence, and decides nothing")
    start: float
    end: float
    clock: Literal["real", "simulated", "capture"]
    rigs: tuple[RigRecord, ...] = ()
    versions: dict[str, str] = Field({}, description="The version of each SMI item that the device ran on")
    events: tuple[Event, ...]
    checks: tuple[Check, ...]
    ruling: SkipReason | None = Field(None, description="Why the bench gave up before the last step")
    recurring: tuple[str, ...] = Field(
        (), description="The marks of the fails that a mere suspicion voided in both of the attempts before"
    )
    judgement: Judgement | None = None


class CaptureSource(Record):
    """The file that `check` read."""

    name: str
    sha256: str
    copy_sha256: str = Field("", description="The digest of its copy, traffic.pcapng")
    packets: int
    cut_off: bool = Field(description="It ended in the middle of a packet")
    skipped: dict[str, int] = Field(description="The packets that gave no RaSTA frame, by cause")


class SelftestNote(Record):
    """What the bundle's `selftest.json` says."""

    passed: bool
    complete: bool = Field(True, description="False if only some of its subjects were selected")
    tool_hash: str
    summary: dict[str, int]
    sha256: str


class Source(Record):
    """A run that went into a merged bundle."""

    id: str
    seal: str = Field(description="The SHA-256 of the SHA256SUMS that it came with")
    command: tuple[str, ...]
    seed: int | None
    shard: tuple[int, int] | None
    started: datetime
    finished: datetime | None
    devices: tuple[Device, ...]
    laboratories: tuple[Laboratory, ...]
    signed_by: str | None = Field(None, description="The fingerprint of the key that had signed that seal")


class Resumption(Record):
    """What `run --resume` found when it went on with a run."""

    started: datetime
    seal: str | None = Field(description="The SHA-256 of the SHA256SUMS that it replaced; absent after a crash")
    signed_by: str | None = Field(description="The fingerprint of the key that had signed that seal")
    damaged: tuple[str, ...] = Field(description="The lines of journals that `--salvage` set aside")


class Manifest(Record):
    """`run.json`: what was to be run, by what, against what. It is written before the first scenario."""

    format: Literal[1] = 1
    id: str
    kind: Literal["run", "check", "explore", "merge"] = "run"
    tool_version: str
    tool_hash: str = Field(description="SHA-256 over the installed code and features")
    command: tuple[str, ...]
    seed: int | None = None
    started: datetime
    finished: datetime | None = None
    wall_s: float = 0.0
    certification: bool = False
    once: bool = Field(False, description="Whether scenarios ran in as few configurations as show them")
    selection: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()
    failed_in: str | None = Field(None, description="The run to whose failures the selection was narrowed")
    shard: tuple[int, int] | None = None
    profiles: dict[str, Profile] = Field(description="The effective profile of each configuration, without secrets")
    profile_files: tuple[str, ...] = Field((), description="Where `--resume` finds the profiles again")
    entries: tuple[Entry, ...]
    own_requirements: tuple[OwnRequirement, ...] = ()
    stopped: dict[str, str] = Field({}, description="For a configuration that was not finished, the reason")
    connections: tuple[dict[str, JsonValue], ...] = ()
    capture: CaptureSource | None = None
    journals: dict[str, str] = Field({}, description="The SHA-256 of each journal when `run` last ended")
    resumed: tuple[Resumption, ...] = ()
    merged_from: tuple[Source, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    selftest: SelftestNote | None = None
    enclosed: tuple[str, ...] = Field((), description="The device's logs and the files of `--enclose`")

    @property
    def counts_apart(self) -> bool:
        """Whether it has added scenarios or requirements that must have no effect on a verdict of EULYNX."""
        return self.certification and (
            bool(self.own_requirements) or any(entry.scenario.origin == "user" for entry in self.entries)
        )
