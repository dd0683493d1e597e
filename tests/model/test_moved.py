import pkgutil
from types import ModuleType

import pytest

from eulynx_model.moved import MOVED


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_gives_what_the_new_one_does(old, new):
    found, target = pkgutil.resolve_name(old), pkgutil.resolve_name(new)
    if isinstance(target, ModuleType):
        names = [name for name in vars(target) if name[0] != "_" and not isinstance(vars(target)[name], ModuleType)]
        assert names or hasattr(target, "__path__")
        assert [name for name in names if getattr(found, name) is not getattr(target, name)] == []
    else:
        assert found is target


def test_a_moved_module_invents_no_name():
    with pytest.raises(AttributeError, match="no_such_name"):
        pkgutil.resolve_name("eulynx_oracle.trace:no_such_name")
