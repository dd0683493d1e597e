"""The layers rig and lamp table."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from itertools import islice, permutations

from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.rigs.group import RigGroup, lack_of
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_fixtures.timekeeping import now
from eulynx_model.errors import BenchError, LacksMeansError
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Roles, Signal
from eulynx_model.rig import OF_AN_INTERLOCKING, OF_ANY_ELEMENT, Action, Capability, RigRequest, View
from eulynx_oracle.light_signal.aspects import outputs_of, own_lamp, role_aspects
from eulynx_oracle.light_signal.wording import view_in_words
from eulynx_runner.tools.doctor.findings import Checklist, SetupError
from eulynx_runner.tools.doctor.pdi import Status

_PATIENCE_S = 3.0
_MOST_BINDINGS = 400


async def examine_rigs(profile: Profile, status: Status, checklist: Checklist) -> None:
    """Checks that the rigs answer, and agree with the profile. Raises SetupError."""
    recorder = Recorder()
    async with opened_rigs(profile, recorder, checklist) as rigs:
        if profile.is_generic:
            if lacking := [capability for capability in OF_ANY_ELEMENT if not rigs.can(capability)]:
                checklist.note("rig", f"a whole run also {lack_of(lacking)}")
            return
        _compare_lamp_names(profile.signal, rigs, checklist)
        _name_what_is_lacking(profile, rigs, checklist)
        if rigs.continuous and status.aspect:
            await _compare_view(profile, rigs, recorder, checklist)


@asynccontextmanager
async def opened_rigs(profile: Profile, recorder: Recorder, checklist: Checklist) -> AsyncIterator[RigGroup]:
    """Yields the rigs once they have answered. Raises SetupError."""
    rigs = RigGroup(make_rigs(profile), recorder)
    try:
        await rigs.open()
        for record in rigs.records:
            checklist.fine("rig", f"{record.info.name}: {', '.join(record.info.capabilities)}")
        for remark in await rigs.remarks():
            checklist.note("rig", remark)
        yield rigs
    except BenchError as error:
        raise SetupError("rig", str(error), "start the rig, or correct its [[rigs]] section") from None
    finally:
        await rigs.close()


def _compare_lamp_names(signal: Signal, rigs: RigGroup, checklist: Checklist) -> None:
    """Compares the rigs' lamp names with the profile's.

    A lamp that only the profile knows, beside one that only a rig knows, is as a rule one lamp under two names.
    """
    seeing = [record.info for record in rigs.records if Capability.SEE_LAMPS in record.info.capabilities]
    unknown = _unknown_lamps(signal, (lamp for info in seeing for lamp in info.lamps or ()))
    if unknown and (unseen := _unseen_lamps(signal, rigs)):
        problem = f"no rig sees the profile's {', '.join(unseen)}, and the profile does not know the rig's {unknown}"
        raise SetupError("rig", problem, "give each lamp the same name in [signal] and at the rig")
    if unknown:
        checklist.note("rig", f"it sees {unknown}, which the profile does not know; no aspect allows that to be lit")


def _unknown_lamps(signal: Signal, lamps: Iterable[str]) -> str:
    return ", ".join(sorted(set(lamps) - set(signal.lamps_with_national)))


def _name_what_is_lacking(profile: Profile, rigs: RigGroup, checklist: Checklist) -> None:
    signal = profile.signal
    if not rigs.records:
        checklist.note("rig", "there is none, so a run shows only what the wire can; the rest will say what it needs")
        return
    needless = (*OF_AN_INTERLOCKING, *[Capability.SEE_OUTPUTS] * (not signal.outputs))
    useful = [capability for capability in Capability if capability not in needless]
    if lacking := [capability for capability in useful if not rigs.can(capability)]:
        checklist.note("rig", f"a whole run also {lack_of(lacking)}")
    if rigs.can(Capability.SEE_LAMPS) and (unseen := _unseen_lamps(signal, rigs)):
        checklist.note("rig", f"no rig sees {', '.join(unseen)}, so nothing that the lamps show will be judged")
    if rigs.can(Capability.SEE_LAMPS) and not rigs.continuous:
        checklist.note("rig", "a rig looks only when asked, so no deadline of the lamps can be proved")
    for aspect in role_aspects(signal) if rigs.can(Capability.LAMP_FAULT) and signal.optics else ():
        try:
            lamp = own_lamp(signal, aspect)
        except LacksMeansError:
            continue  # the lamp table's affair
        try:
            rigs.able_to(RigRequest(action=Action.BREAK_LAMP, target=lamp))
        except LacksMeansError as error:
            checklist.note("rig", f"a fault of {aspect.name!r} {error}")


def _unseen_lamps(signal: Signal, rigs: RigGroup) -> list[str]:
    lamps = signal.lamps_with_national
    seeing = [record.info for record in rigs.records if Capability.SEE_LAMPS in record.info.capabilities]
    return [lamp for lamp in lamps if not any(lamp in (info.lamps or lamps) for info in seeing)]


async def _compare_view(profile: Profile, rigs: RigGroup, recorder: Recorder, checklist: Checklist) -> None:
    """Checks what the rigs see.

    The signal has just reported its most restrictive aspect, so that is what the sensors should see.
    """
    signal, aspect = profile.signal, profile.signal.most_restrictive
    unseen = set(_unseen_lamps(signal, rigs))
    wanted = View(
        lamps=tuple(sorted(set(aspect.lamps) - unseen)),
        flashing=tuple(sorted(set(aspect.flashing) - unseen)),
        luminosity=signal.default_luminosity if rigs.can(Capability.SEE_LUMINOSITY) and aspect.needs else None,
        outputs=outputs_of(aspect) if rigs.can(Capability.SEE_OUTPUTS) else {},
    )

    def agrees() -> bool:
        view = recorder.views[None].view if None in recorder.views else None
        return view is not None and (
            (set(view.lamps), set(view.flashing)) == (set(wanted.lamps), set(wanted.flashing))
            and wanted.luminosity in (None, view.luminosity)
            and (view.outputs == wanted.outputs or not rigs.can(Capability.SEE_OUTPUTS))
        )

    def in_words(view: View) -> str:
        return view_in_words(profile.signal, view) + "".join(
            f", {name} = {value}" for name, value in view.outputs.items()
        )

    if await recorder.wait_for(agrees, now() + _PATIENCE_S + rigs.lag_s):
        checklist.fine("rig", f"it sees {in_words(wanted)}, as the signal reports")
    elif rigs.trouble or None not in recorder.views:
        remedy = "check the sensors and their settings; for a Modbus module that is slow, raise max_gap_s"
        raise SetupError("rig", rigs.trouble or "it cannot say what the signal shows", remedy)
    else:
        seen = recorder.views[None].view
        problem = f"it sees {in_words(seen)}, where the signal should show {in_words(wanted)}"
        if unknown := _unknown_lamps(signal, (*seen.lamps, *seen.flashing)):
            problem += f"; the profile knows no lamp {unknown}"
        raise SetupError(
            "rig", problem, "look at the signal; if it is right, correct the rig's inputs or the aspect table"
        )


def examine_lamp_table(signal: Signal, checklist: Checklist) -> None:
    """Checks that each role has a lamp of its own.

    What is wrong here only keeps scenarios from running, and may be beyond mending, so it stops nothing.
    """
    if not signal.optics:
        return
    unbound = [role for role, name in signal.roles if not name]
    problem = f"no aspect has the role {unbound[0]}, so its scenarios will not be run" if unbound else _problem(signal)
    if problem is None:
        lamps = ", ".join(f"{own_lamp(signal, aspect)} for {aspect.name!r}" for aspect in role_aspects(signal))
        checklist.fine("lamp table", f"the scenarios will break {lamps}")
    elif better := _better_roles(signal):
        checklist.note(
            "lamp table", f'{problem}. This works: aspect_1 = "{better.aspect_1}", aspect_2 = "{better.aspect_2}"'
        )
    else:
        checklist.note("lamp table", problem)
    for key, state in (("fallback_lamps", "in fallback"), ("unpowered_lamps", "with no voltage")):
        if getattr(signal, key) is None:
            checklist.note("lamp table", f"signal.{key} is not given, so what is shown {state} will not be judged")


def _problem(signal: Signal) -> str | None:
    try:
        for aspect in role_aspects(signal):
            own_lamp(signal, aspect)
    except LacksMeansError as error:
        return str(error)
    return None


def _better_roles(signal: Signal) -> Roles | None:
    stop = signal.roles.most_restrictive
    pairs = permutations((aspect for aspect in signal.aspects if aspect.name != stop), 2)
    degrading = ((one, two) for one, two in pairs if signal.degradation == "direct" or two.name in one.successors())
    bindings = (Roles(most_restrictive=stop, aspect_1=one.name, aspect_2=two.name) for one, two in degrading)
    return next(
        (
            roles
            for roles in islice(bindings, _MOST_BINDINGS)
            if not _problem(signal.model_copy(update={"roles": roles}))
        ),
        None,
    )
