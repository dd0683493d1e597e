"""The light signal as a field element: what the generic parts of the oracle may know of it."""

from collections.abc import Sequence
from dataclasses import replace

from eulynx_codecs import sci
from eulynx_model.events import Switched, Telegram
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Signal
from eulynx_model.rig import NEEDED_FOR, Action, Capability, View
from eulynx_model.verdicts import WarningNote
from eulynx_oracle.light_signal import meanings
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.expected_reports import AspectReport, LuminosityReport, is_dark
from eulynx_oracle.light_signal.role_choices import could_bind_aspect_2, could_have_own_lamps
from eulynx_oracle.light_signal.wording import vector_in_words, view_in_words
from eulynx_oracle.tally import Tally
from eulynx_oracle.timeline.lamps import lit
from eulynx_oracle.timeline.stimuli import Stimulus, StimulusKind

_BOTH_CONTROLS = (ids.CONTROL_ASPECT, ids.CONTROL_LUMINOSITY)
_OF_THE_HEAD = (Capability.LAMP_FAULT, Capability.FILAMENT_FAULT, Capability.OUTPUT_FAULT)
_PATHS = {
    StimulusKind.FAULT: _BOTH_CONTROLS,
    StimulusKind.END: (ids.ESSENTIAL_STATES, *_BOTH_CONTROLS),
    StimulusKind.START: (ids.ESSENTIAL_STATES, *_BOTH_CONTROLS),
    StimulusKind.STOP: (ids.ESSENTIAL_STATES, ids.CONTROL_ASPECT),
}


class LightSignal:
    """An `eulynx_oracle.element.FieldElement`."""

    protocol = sci.LIGHT_SIGNAL
    pdi_version: int | None = sci.layouts.PDI_VERSION
    status: tuple[type[sci.SciTelegram], ...] = (sci.MsgIndicatedSignalAspect, sci.MsgSetLuminosity)
    reporting: tuple[str, ...] = (ids.REPORT, ids.OBSERVE_ASPECT, ids.OBSERVE_LUMINOSITY)
    meaning_requirements = meanings.REQUIREMENTS
    commanding: tuple[str, ...] = (ids.COMMAND,)
    edition = meanings.EDITION
    fallback_causes: tuple[str, ...] = (ids.CONTROL_LUMINOSITY,)

    def __init__(self, profile: Profile | None) -> None:
        self._profile = profile
        self.report_s = ids.limit_s(ids.REPORT_DEADLINE)
        self.answer_s = ids.limit_s(ids.COMMAND_DEADLINE) + self.report_s

    @property
    def _signal(self) -> Signal:
        assert self._profile, "only the traffic is known"
        return self._profile.signal

    def meanings(self, tally: Tally, device: int) -> meanings.Meanings:
        return meanings.Meanings(tally, device, self._profile.signal if self._profile else None)

    def details_of(self, telegram: sci.SciTelegram) -> str:
        if isinstance(telegram, sci.CdSetLuminosity | sci.MsgSetLuminosity):
            return telegram.luminosity.name.lower()
        assert isinstance(telegram, sci.CdIndicateSignalAspect | sci.MsgIndicatedSignalAspect)
        return vector_in_words(self._signal, telegram.vector) + ", dark" * is_dark(telegram)

    def is_initial_status(self, telegram: sci.SciTelegram) -> bool:
        signal = self._signal
        initial = AspectReport.of(signal, signal.most_restrictive.name), LuminosityReport((signal.default_luminosity,))
        return any(report.matches(telegram) for report in initial)

    def is_answer(self, telegram: sci.SciTelegram | None, commanded: str) -> bool:
        return AspectReport.of(self._signal, commanded).matches(telegram)

    def shows_obedience(self, telegram: sci.SciTelegram | None) -> bool:
        return isinstance(telegram, self.status) and not self.is_initial_status(telegram)

    def with_deadlines(self, stimuli: list[Stimulus]) -> list[Stimulus]:
        """Gives each stimulus its time limit.

        Where a break is noticed only in an energised lamp, each broken one may cost a detection time more (L10).
        """
        assert self._profile
        timed, broken = [], set[str | None]()
        for stimulus in map(self._with_deadline, stimuli):
            if self._signal.lamp_break_noticed == "when-energised" and isinstance(event := stimulus.event, Switched):
                if event.action in (Action.BREAK_LAMP, Action.BREAK_OUTPUT):
                    broken.add(event.target)
                elif event.action in (Action.MEND_LAMP, Action.MEND_OUTPUT, Action.CLEAR):
                    broken = broken - {event.target} if event.target else set()
            if broken:
                limit_s = stimulus.limit_s + len(broken) * self._profile.limits.fault_detection_s
                stimulus = replace(stimulus, limit_s=limit_s, deadline=None, tries_lamps=True)
            timed.append(stimulus)
        return timed

    def _with_deadline(self, stimulus: Stimulus) -> Stimulus:
        if stimulus.kind is not StimulusKind.COMMAND:
            on_a_lamp = stimulus.action and NEEDED_FOR.get(stimulus.action) in _OF_THE_HEAD
            return replace(stimulus, path=(ids.CONTROL_ASPECT,) if on_a_lamp else _PATHS[stimulus.kind])
        deadline, control = ids.COMMAND_DEADLINE, ids.CONTROL_LUMINOSITY
        if isinstance(command := stimulus.telegram, sci.CdIndicateSignalAspect):
            control = ids.CONTROL_ASPECT
            if bytes(command.vector) == self._signal.most_restrictive.vector:
                deadline = ids.RESTRICTIVE_DEADLINE
        untimely = isinstance(stimulus.event, Telegram) and stimulus.event.purpose == "untimely"
        limit_s = ids.limit_s(deadline)
        return replace(stimulus, limit_s=limit_s, deadline=None if untimely else deadline, path=(control, ids.RECEIVE))

    @property
    def lamps(self) -> frozenset[str]:
        return frozenset(self._signal.lamps_with_national)

    def unknown_names(self, views: Sequence[View]) -> list[str]:
        """Lists the lamps and outputs that the profile does not name.

        A rig may well see more channels than the profile cares about, as long as it knows the profile's.
        """
        channels, declared = {channel for view in views for channel in view.outputs}, self._signal.outputs.keys()
        outputs = channels - declared if declared - channels else set()
        return sorted({lamp for view in views for lamp in lit(view)} - self.lamps | outputs)

    def view_in_words(self, view: View) -> str:
        return view_in_words(self._signal, view)

    def offers(self, condition: str) -> bool:
        return {"aspect-2": could_bind_aspect_2, "own-lamps": could_have_own_lamps}[condition](self._signal)

    def declared_warnings(self) -> list[WarningNote]:
        signal, warnings = self._signal, []
        for state, lamps in (("in fallback", signal.fallback_lamps), ("without voltage", signal.unpowered_lamps)):
            alike = (aspect.name for aspect in signal.aspects if lamps and aspect.needs == set(lamps))
            if set(lamps or ()) != signal.most_restrictive.needs and (name := next(alike, None)):
                text = (
                    f"The national aspect {state} has the lamps of {name!r}, which is not the most restrictive aspect."
                )
                warnings.append(WarningNote(kind="permissive-national-aspect", text=text))
        return warnings
