"""Lets state tables stand in for the reference device's own Light Signal logic."""

from collections.abc import Mapping, Sequence

from eulynx_model.profile import Profile
from eulynx_model.rig import Luminosity
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL, Machine
from eulynx_oracle.light_signal.machines.interpreter import Network, Run, Value, read
from eulynx_oracle.light_signal.machines.light_signal import ASPECT_REPORT, LUMINOSITY_REPORT
from eulynx_oracle.light_signal.machines.roles import RoleBinding, configuration_of
from eulynx_reference.behaviour import AspectCommand, BehaviourFactory, Outputs

_LUMINOSITIES: dict[Value, Luminosity] = {"DAY": "day", "NIGHT": "night"}


def table_behaviour(profile: Profile, machines: Sequence[Machine]) -> BehaviourFactory:
    """Makes a behaviour from state tables.

    `machines` are in their order of execution. The device keeps its own essential states and PDI.
    """
    names = {machine.name for machine in LIGHT_SIGNAL}
    network = Network([machine for machine in machines if machine.name in names])
    return lambda signal, outputs: _TableBehaviour(profile, network, outputs)


class _TableBehaviour:
    def __init__(self, profile: Profile, network: Network, outputs: Outputs) -> None:
        self._network, self._outputs, self._roles = network, outputs, RoleBinding(profile)
        self._names: dict[Value, str] = {role: aspect.name for role, aspect in self._roles.aspects.items()}
        ports = {"est": "NO_OPERATING_VOLTAGE", "pdi": "NOT_READY_FOR_PDI_NO_SCP"}
        self._state = network.create(configuration_of(profile)._asdict() | ports).state

    def essential_state_changed(self, state: str) -> None:
        self._run({"est": state})

    def pdi_state_changed(self, state: str) -> None:
        self._run({"pdi": state})

    def aspect_commanded(self, command: AspectCommand) -> None:
        role = next((role for role, name in self._names.items() if name == command.aspect), "OTHER")
        self._run({"commanded": role, "commanded_dark": command.dark}, "Cd_Indicate_Signal_Aspect")

    def luminosity_commanded(self, luminosity: Luminosity) -> None:
        self._run({"commanded": luminosity.upper()}, "Cd_Set_Luminosity")

    def lamp_faults_changed(self, broken: frozenset[str]) -> None:
        faults = self._roles.fault_ports(broken)
        self._run({port: port in faults for port in ("fault_1", "fault_2", "fault_mr")})

    def luminosity_faults_changed(self, broken: frozenset[Luminosity]) -> None:
        self._run({"fault_day": "day" in broken, "fault_night": "night" in broken})

    def start_status_report(self) -> None:
        self._run({}, "Start_Status_Report")

    def _run(self, ports: Mapping[str, Value], signal: str = "") -> None:
        run = self._network.run(self._state, ports, signal)
        self._state = run.state
        aspect, luminosity = read(run.state, "aspect"), read(run.state, "luminosity")
        if aspect == "NATIONAL":
            self._outputs.drive_national_aspect()
        else:
            self._outputs.drive(self._names.get(aspect), read(run.state, "dark"), _LUMINOSITIES.get(luminosity))
        self._send(run)

    def _send(self, run: Run) -> None:
        for name, *arguments in run.sent:
            if name == ASPECT_REPORT:
                self._outputs.report_aspect(self._names.get(arguments[0]), bool(arguments[1]))
            elif name == LUMINOSITY_REPORT:
                self._outputs.report_luminosity(_LUMINOSITIES[arguments[0]])
            elif name == "Status_Report_Completed":
                self._outputs.status_report_completed()
            elif name == "SIL_Not_Fulfilled":
                self._outputs.sil_not_fulfilled()
