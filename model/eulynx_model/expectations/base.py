"""What all kinds of check have in common."""

from typing import Any, ClassVar

from pydantic import Field, JsonValue

from eulynx_model.base import Record

KINDS: dict[str, type["Expectation"]] = {}
"""Every subclass that names a `KIND`."""


class Expectation(Record):
    """Says what a device must do after a stimulus. The oracle has one judge for each subclass."""

    KIND: ClassVar[str]
    ONLY_OBSERVES: ClassVar[bool] = False
    """No device can fail it, so what it records is an observation, and passes nothing."""

    signal: str | None = Field(None, description="A neighbour's operational identifier; absent for the main signal")
    within_s: float | None = Field(None, ge=0, description="Replaces the time that the stimulus allows for a reaction")

    @classmethod
    def __pydantic_init_subclass__(cls, **keywords: Any) -> None:
        if "KIND" in vars(cls) and KINDS.setdefault(cls.KIND, cls) is not cls:
            raise ValueError(f"two kinds of check are named {cls.KIND!r}")

    @property
    def arguments(self) -> dict[str, JsonValue]:
        """The keys that were given, as a record stores them."""
        return self.model_dump(mode="json", exclude_unset=True, exclude=None if self.signal else {"signal"})


def untyped_kind(name: str) -> type[Expectation]:
    """Makes a kind of check that takes any keys."""

    class Untyped(Expectation, extra="allow"):
        KIND = name

    return Untyped
