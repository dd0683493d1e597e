"""What legal variations need of a profile, and the open points that several of them decide."""

from eulynx_model.profile import Profile

STATUS_REPEAT = "what follows Initialisation_Completed"
FLAG_AND_ASPECT = "how a change of aspect and dark flag is reported"
SPARE_BYTES = "bytes 49, 50 and 52 to 60 of a report"
SENSING = "which lamps are sensed"
TRANSIENT = "what is lit between two aspects"
EARLY_COMMANDS = "a command with no PDI connection"
LINK_WHILE_BOOTING = "the safe connection while booting"
RASTA_TIMEOUT = "when Tmax ends"
RECONNECTION_TIME = "when the safe connection is renewed"


def optics(profile: Profile) -> bool:
    return profile.signal.optics


def outputs(profile: Profile) -> bool:
    return bool(profile.signal.outputs)


def switchable_dark(profile: Profile) -> bool:
    return profile.signal.switchable_dark


def never_dark(profile: Profile) -> bool:
    return not profile.signal.switchable_dark


def fixed_luminosity(profile: Profile) -> bool:
    return not profile.signal.luminosity_changeable


def senses_all_lamps(profile: Profile) -> bool:
    return profile.signal.lamp_break_noticed == "always"


def senses_energised_lamps(profile: Profile) -> bool:
    return profile.signal.lamp_break_noticed == "when-energised"


def one_stop_lamp(profile: Profile) -> bool:
    return len(profile.signal.most_restrictive.needs) == 1


def lit_national_aspect(profile: Profile) -> bool:
    return bool(profile.signal.fallback_lamps or profile.signal.unpowered_lamps)


def server(profile: Profile) -> bool:
    return profile.bench_rasta.interlocking_is_client


def client(profile: Profile) -> bool:
    return not server(profile)


def over_tcp(profile: Profile) -> bool:
    return profile.rasta.transport in ("tcp", "tls")


def patient(profile: Profile) -> bool:
    """Tells whether Con_tmax_No_Maintenance outlasts a timeout and the slowest renewal of the safe connection."""
    return profile.timers.no_maintenance_s >= 2.5 * profile.rasta.t_max_ms / 1000


def spare_t_max(profile: Profile) -> bool:
    """Tells whether Tmax holds two round trips, each a heartbeat old, and the wait for the next heartbeat."""
    rasta, limits = profile.rasta, profile.limits
    return rasta.t_max_ms > 3 * rasta.t_h_ms + 5000 * (limits.rasta_cycle_s + limits.transport_s)
