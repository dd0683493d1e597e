"""S_SCI_LS_Command (Eu.LS.6773): what the logic wants goes to the signal, if the connection is established then."""

from typing import TYPE_CHECKING

from eulynx_model.rig import Luminosity, PrimaryState

if TYPE_CHECKING:
    from eulynx_reference.interlocking.partner import Partner


class Commands:
    def __init__(self, partner: "Partner") -> None:
        self.partner = partner
        self.aspect: tuple[str, bool] | None = None
        """d23in_Signal_Aspect and d24in_Intentionally_Dark."""
        self.luminosity: Luminosity | None = None

    def want_aspect(self, name: str, dark: bool) -> None:
        self.aspect = name, dark
        if self.may_command():
            self.partner.sender.aspect(name, dark)

    def want_luminosity(self, luminosity: Luminosity) -> None:
        self.luminosity = luminosity
        if self.may_command():
            self.partner.sender.luminosity(luminosity)

    def may_command(self) -> bool:
        return self.partner.primary.state is PrimaryState.ESTABLISHED

    def established(self) -> None:
        """Does nothing: the machine has no transition for it, and this logic does not ask again by itself."""
