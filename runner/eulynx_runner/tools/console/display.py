"""Prints what happens on the bench, a line for each event."""

from eulynx_codecs import sci
from eulynx_fixtures.timekeeping import now
from eulynx_model.events import Event, Frame, Link, Seen, Switched, Telegram
from eulynx_model.profile import Profile
from eulynx_model.text import printable
from eulynx_oracle.narration import in_words
from eulynx_oracle.timeline.telegrams import protocol_in
from eulynx_runner.campaign.terminal import say


class Display:
    """Prints events, and keeps none."""

    def __init__(self, profile: Profile) -> None:
        self.shows_bytes = False
        self.answers = 0
        self._profile, self._began = profile, now()

    def __call__(self, event: Event) -> None:
        self.answers += isinstance(event, Telegram) and event.direction == "received"
        if isinstance(event, Telegram | Link | Seen | Switched) or (isinstance(event, Frame) and self.shows_bytes):
            self._show(event)

    def _show(self, event: Event) -> None:
        words, label = in_words(self._profile, event), {Link: "<->", Seen: "seen", Switched: "rig"}.get(type(event))
        if isinstance(event, Telegram | Frame):
            label, spelt_out = "->" if event.direction == "sent" else "<-", self.shows_bytes
            if isinstance(event, Telegram):
                try:
                    telegram = sci.decode(event.data, protocol_in(self._profile, event.data))
                    words += f", from {telegram.sender} to {telegram.receiver}"
                    if isinstance(telegram, sci.MsgPdiVersionCheck):
                        words += f", checksum {telegram.checksum.hex() or 'empty'}"
                except sci.TelegramError as error:
                    words, spelt_out = f"{words}: {error}", True
            words += f" [{event.data.hex()}]" * spelt_out
        say(printable(f"{event.t - self._began:8.3f} {label:<4} {words}"))
