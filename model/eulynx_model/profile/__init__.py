"""The profile: what the device claims, its configuration, and how to reach it."""

from typing import Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from eulynx_codecs.sci import LIGHT_SIGNAL, Protocol
from eulynx_model.base import Record
from eulynx_model.kinds import GENERIC_KINDS, Kind
from eulynx_model.profile.campaign import Load, Options, OutsideEvidence
from eulynx_model.profile.claims import Claims
from eulynx_model.profile.element import NO_SIGNAL, Element, OtherElement, protocol_of
from eulynx_model.profile.identity import Device, Laboratory, Sci, Subsystem
from eulynx_model.profile.interlocking import InterlockingSettings
from eulynx_model.profile.logs import Log
from eulynx_model.profile.rasta import Rasta
from eulynx_model.profile.rigs import RigSettings
from eulynx_model.profile.signal import Signal
from eulynx_model.profile.smi import Smi
from eulynx_model.profile.timing import Limits, Timers

_ANSWERS_IN_A_HANDSHAKE = 5


class Profile(Record):
    model_config = ConfigDict(json_schema_extra=lambda schema: schema["required"].remove("signal"))

    format: Literal[1] = 1
    kind: Kind = Field(
        "light-signal", description="What the device is. For `interlocking`, the suite plays the signals"
    )
    configuration: str = Field(
        "default", min_length=1, description="Names it in the evidence; identical benches share one name"
    )
    device: Device = Device()
    claims: Claims = Claims()
    laboratory: Laboratory = Laboratory()
    rasta: Rasta
    sci: Sci
    neighbours: tuple[Subsystem, ...] = Field(
        (), description="Further signals of the same controller, configured alike, on the same RaSTA connection"
    )
    other_elements: tuple[OtherElement, ...] = Field(
        (), description="Field elements of other kinds on the same RaSTA connection"
    )
    signal: Signal
    element: Element | None = Field(None, description="In place of `signal`, for a point or another field element")
    interlocking: InterlockingSettings | None = None
    timers: Timers = Timers()
    limits: Limits = Limits()
    rigs: tuple[RigSettings, ...] = ()
    smi: Smi | None = None
    load: Load | None = None
    logs: tuple[Log, ...] = ()
    options: Options = Options()
    outside_evidence: tuple[OutsideEvidence, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _needs_no_signal(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if given.get("kind") not in GENERIC_KINDS:
            if given.get("element") is not None:
                raise ValueError(
                    f"[element] is for another field element; set kind to one of {', '.join(GENERIC_KINDS)}"
                )
            return given
        if isinstance(own := given.get("sci"), dict) and "pdi_version" not in own:
            raise ValueError("sci.pdi_version is missing; take it from the element's interface specification")
        return {"signal": NO_SIGNAL} | given

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.is_generic and self.element is None:
            raise ValueError(f"the kind {self.kind} needs [element], which lists its telegrams")
        if self.is_generic and (self.signal != NO_SIGNAL or self.neighbours):
            raise ValueError(f"the kind {self.kind} has no [signal] or [[neighbours]]; see [[other_elements]]")
        if self.is_generic and self.smi and self.smi.sdi:
            raise ValueError("SDI is tested only for a light signal; remove sdi from [smi]")
        if self.is_interlocking and self.other_elements:
            raise ValueError("the suite plays only light signals toward an interlocking; remove [[other_elements]]")
        for other in self.other_elements:
            for known in self.subsystems:
                if known is not other and (shared := self.names_of(known) & self.names_of(other)):
                    raise ValueError(f"other_elements: two elements have the identifier {min(shared)!r}")
        if self.is_interlocking and self.smi:
            raise ValueError("an interlocking has no SMI; remove [smi]")
        if self.interlocking and not self.is_interlocking:
            raise ValueError(
                '[interlocking] is for an interlocking under test; set kind = "interlocking", or remove it'
            )
        if self.is_interlocking and self.timers.pdi_connection_s < _ANSWERS_IN_A_HANDSHAKE * self.limits.answer_s:
            raise ValueError(
                f"timers.pdi_connection_s must be at least {_ANSWERS_IN_A_HANDSHAKE} times limits.answer_s, "
                "or it would run out within a scenario; declare a shorter answer_s"
            )
        if self.sci.pdi_version in self.interlocking_settings.other_versions:
            raise ValueError(f"interlocking.other_versions repeats sci.pdi_version, {self.sci.pdi_version}")
        if len({log.name.lower() for log in self.logs}) < len(self.logs):
            raise ValueError("two [[logs]] have the same name; give each its own")
        return self

    @property
    def is_interlocking(self) -> bool:
        return self.kind == "interlocking"

    @property
    def is_generic(self) -> bool:
        """Whether only the generic interfaces can be tested."""
        return self.kind in GENERIC_KINDS

    @property
    def protocol(self) -> Protocol:
        return protocol_of(self.kind, self.element) if self.element else LIGHT_SIGNAL

    @property
    def subsystems(self) -> tuple[Subsystem, ...]:
        """All that have a PDI connection."""
        return self.sci, *self.neighbours, *self.other_elements

    def names_of(self, subsystem: Subsystem) -> set[str]:
        """Returns all identifiers that its telegrams may bear."""
        element = subsystem.element if isinstance(subsystem, OtherElement) else self.element
        return {subsystem.technical_id, subsystem.operational_id, *(element.further_operational_ids if element else ())}

    def of_element(self, name: str | None) -> Self:
        """Returns the profile as if this one of `other_elements` were the device. For any other name, as it is."""
        other = next((other for other in self.other_elements if other.operational_id == name), None)
        if other is None:
            return self
        own = self.sci.model_copy(update={key: getattr(other, key) for key in (*Subsystem.model_fields, "pdi_version")})
        update = {"kind": other.kind, "sci": own, "element": other.element, "signal": NO_SIGNAL}
        return self.model_copy(update=update | {"neighbours": (), "other_elements": ()})

    @property
    def interlocking_settings(self) -> InterlockingSettings:
        return self.interlocking or InterlockingSettings()

    @property
    def bench_rasta(self) -> Rasta:
        """`[rasta]` as the transport takes it, where `interlocking` is the bench's end and `device` the other."""
        rasta = self.rasta
        if not self.is_interlocking:
            return rasta
        client = "device" if rasta.interlocking_is_client else "interlocking"
        ends = {"interlocking_id": rasta.device_id, "device_id": rasta.interlocking_id, "client": client}
        return rasta.model_copy(update=ends)

    @property
    def mdm_used(self) -> bool:
        return self.smi is not None and self.smi.mdm_used

    @property
    def maintenance_s(self) -> float:
        """The longest that a device left alone waits for maintenance before it is ready for PDI again."""
        timers = self.timers
        waiting = timers.smi_connection_s + timers.response_mdm_s if self.mdm_used else timers.no_maintenance_s
        return waiting + self.limits.timer_tolerance_s

    @property
    def start_up_s(self) -> float:
        """The longest from power-on or reset until the device is ready for PDI, with no MDM answering."""
        return self.limits.boot_s + (self.maintenance_s if self.mdm_used else 0)

    def subsystem(self, signal: str | None) -> Subsystem:
        """Returns the neighbour with that operational identifier, or the main signal for None."""
        return (
            self.sci
            if signal is None
            else {subsystem.operational_id: subsystem for subsystem in self.subsystems}[signal]
        )
