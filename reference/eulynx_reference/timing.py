"""How long the device takes over things, in seconds."""

from eulynx_model.profile import Profile


class Timing:
    """Well inside every limit, and not zero where the order of cause and effect should show in a trace."""

    def __init__(self, profile: Profile, boot_s: float | None) -> None:
        self.boot_s = profile.limits.boot_s / 3 if boot_s is None else boot_s
        self.no_maintenance_s = profile.timers.no_maintenance_s
        self.detection_s = min(0.03, profile.limits.fault_detection_s / 10)
        self.connection_loss_s = 0.0
        self.restrictive_s = 0.01  # Eu.LS.6120
        self.aspect_s = 0.01  # Eu.LS.735
        self.luminosity_s = 0.01  # Eu.LS.735
        self.aspect_report_s = 0.005  # Eu.LS.734
        self.luminosity_report_s = 0.005  # Eu.LS.734
        self.indicator_s = 0.0  # Eu.LS.8072
        self.eurobalise_s = 0.0  # Eu.LS.737
        self.legacy_s = 0.0  # Eu.LS.736
        self.settling_s = 0.0  # The longest switching transient, which the rig declares
