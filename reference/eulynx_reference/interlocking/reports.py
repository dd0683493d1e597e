"""S_SCI_LS_Receive (Eu.LS.7387): what the logic is told that the signal shows."""

from typing import TYPE_CHECKING

from eulynx_model.rig import Luminosity

if TYPE_CHECKING:
    from eulynx_reference.interlocking.partner import Partner


class Reports:
    def __init__(self, partner: "Partner") -> None:
        self.partner = partner
        self.aspect: str | None = None
        self.dark = False
        self.luminosity: Luminosity | None = None

    def aspect_reported(self, name: str, dark: bool) -> None:
        self.aspect, self.dark = name, dark

    def no_aspect_reported(self) -> None:
        self.aspect = None  # Eu.LS.7541 leaves d27out_Intentionally_Dark as it is

    def luminosity_reported(self, luminosity: Luminosity) -> None:
        self.luminosity = luminosity

    def connection_ended(self) -> None:
        """Does nothing: the machine has no transition for it, so the last reports stand."""
