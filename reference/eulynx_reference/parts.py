"""How a device gets its parts, so that a deviation can swap one for a subclass."""

from collections.abc import Iterable
from typing import TypeVar, cast

T = TypeVar("T")


class Parts:
    """Gives whoever builds a part its class: `parts.of(Pdi)(...)`."""

    def __init__(self, replacements: Iterable[type] = ()) -> None:
        self._replacements = tuple(dict.fromkeys(replacements))
        self._classes: dict[type, type] = {}

    def followed_by(self, replacement: type) -> "Parts":
        """Returns these parts and one more, which all the others override."""
        return Parts([*self._replacements, replacement])

    def of(self, part: type[T]) -> type[T]:
        """Returns the conforming class, or one that inherits from all its replacements, the first named first."""
        if part not in self._classes:
            subclasses = [replacement for replacement in self._replacements if issubclass(replacement, part)]
            bases = tuple(
                subclass for subclass in subclasses if not any(subclass in other.__mro__[1:] for other in subclasses)
            )
            self._classes[part] = type(part.__name__, bases, {}) if bases else part
        return cast(type[T], self._classes[part])
