"""SCI telegrams: what decodes encodes to the same bytes, and anything can be explained."""

from eulynx_codecs import sci


def seeds() -> list[bytes]:
    from eulynx_model.events import Telegram
    from fuzz.samples import played

    traffic = dict.fromkeys(event.data for event in played()[1].events if isinstance(event, Telegram))
    return [*traffic, *(sci.encode(layout.telegram("A", "B")) for layout in sci.LAYOUTS.values() if not layout.payload)]


def check(data: bytes) -> bool:
    sci.tabulate(data)
    try:
        telegram = sci.decode(data)
    except sci.TelegramError:
        return False
    assert sci.encode(telegram) == data
    assert sci.from_fields(sci.fields(telegram)) == telegram
    assert sci.requirements_shown(telegram)
    return True
