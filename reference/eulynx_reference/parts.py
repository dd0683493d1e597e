"""How a device gets its parts, so that a deviation can swap one for a subclass."""

from collections.abc import Iterable
from typing import TypeVar, cast

T = TypeVar("T")


class Parts:
    """Whoever builds a part asks for its class here: `parts.of(Pdi)(...)`."""

    def __init__(self, replacements: Iterable[type] = ()) -> None:
        self._replacements = tuple(dict.fromkeys(replacements))
        self._classes: dict[type, type] = {}

    def followed_by(self, replacement: type) -> "Parts":
        """These parts and one more, which all the others override."""
        return Parts([*self._replacements, replacement])

    def of(self, part: type[T]) -> type[T]:
        """The conforming class, or one that inherits from all its replacements, the first named first."""
        if part not in self._classes:
            subclasses = [each for each in self._replacements if issubclass(each, part)]
            bases = tuple(each for each in subclasses if not any(each in other.__mro__[1:] for other in subclasses))
            self._classes[part] = type(part.__name__, bases, {}) if bases else part
        return cast(type[T], self._classes[part])
