"""What a decoder raises for bytes that it cannot accept."""


class DecodeError(ValueError):
    """Bytes that do not follow their format.

    `byte` is the offset of the first wrong byte, `field` the name of its field, `value` what was found there and
    `requirement` the ID of the one that forbids it. Each is None where it does not apply.
    """

    def __init__(
        self,
        message: str,
        *,
        byte: int | None = None,
        field: str | None = None,
        value: int | bytes | None = None,
        requirement: str | None = None,
    ) -> None:
        super().__init__(message)
        self.byte = byte
        self.field = field
        self.value = value
        self.requirement = requirement
