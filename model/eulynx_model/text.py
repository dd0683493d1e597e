"""Text from a device, a rig or a profile, made safe to show."""


def printable(text: str) -> str:
    """Control characters are spelt out, so that they can neither move the cursor nor hide anything."""
    return "".join(each if each.isprintable() else each.encode("unicode_escape").decode() for each in text)
