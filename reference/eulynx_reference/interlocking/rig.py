"""The rig around the reference interlocking. It is the operator and the logic, and tells what they are told."""

from functools import partial

from eulynx_model.rig import OF_AN_INTERLOCKING, Action, Capability, RigDone, RigInfo, RigRequest, View
from eulynx_reference.interlocking.computer import Computer
from eulynx_reference.interlocking.partner import Partner
from eulynx_reference.interlocking.transitions import Event
from eulynx_reference.rig import StreamingRig, luminosity_named, signal_named
from eulynx_reference.scheduling import Step

_OPERATIONS = {
    Action.ENABLE: Event.ENABLE,
    Action.DISABLE: Event.DISABLE,
    Action.RELEASE: Event.INITIATE_MAINTENANCE,
    Action.CLEAR_ERROR: Event.RESET_SEVERE_ERROR,
}


class InterlockingRig(StreamingRig):
    """An `eulynx_model.rig.RigBackend` with every capability that an interlocking's rig can have, but the supply."""

    def __init__(self, computer: Computer, mark_interval_s: float) -> None:
        super().__init__(mark_interval_s)
        self._computer = computer
        main, *neighbours = computer.partners
        self._partners = {None: main} | {partner.identity.operational_id: partner for partner in neighbours}
        computer.watchers.append(self._look)

    def info(self) -> RigInfo:
        return RigInfo(
            name="reference",
            capabilities=tuple(each for each in Capability if each in OF_AN_INTERLOCKING or each is Capability.RESET),
            settling_s=0,
            calibration="The operator and the logic are simulated",
            independent=True,
            hosts_device=True,
        )

    def act(self, request: RigRequest) -> RigDone:
        computer, partner = self._computer, signal_named(self._partners, request.signal)
        earliest = self.now()
        if request.action is Action.RESET:
            computer.sequencer.post(computer.reset)
        elif request.action is not Action.CLEAR:
            computer.sequencer.post(computer.take_input, self._input(partner, request.action, request.target))
        return RigDone(earliest=earliest, latest=self.now())

    def _views(self) -> dict[str | None, View]:
        return {signal: View(belief=partner.belief()) for signal, partner in self._partners.items()}

    def _input(self, partner: Partner, action: Action, target: str | None) -> Step:
        if action in _OPERATIONS:
            return partial(self._computer.operate, partner, _OPERATIONS[action])
        if action is Action.WANT_LUMINOSITY:
            luminosity = luminosity_named(target)
            return lambda: partner.commands.want_luminosity(luminosity)
        if action not in (Action.WANT_ASPECT, Action.WANT_DARK):
            raise ValueError(f"the rig of an interlocking cannot do {action}")
        names = [aspect.name for aspect in partner.profile.signal.aspects]
        if target is None or target not in names:
            raise ValueError(f"there is no aspect {target!r}; the aspects are: {', '.join(names)}")
        return lambda: partner.commands.want_aspect(target, action is Action.WANT_DARK)
