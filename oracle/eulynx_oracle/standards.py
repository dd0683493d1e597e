"""Loads the folder of each standard, whose judges and invariants register themselves."""

from importlib import import_module

from eulynx_model.discovery import import_modules

_FOLDERS = ("rasta", "pdi", "smi", "light_signal", "any_element")


def import_standards() -> None:
    import_module(f"{__package__}.quantities")
    for folder in _FOLDERS:
        import_modules(f"{__package__}.{folder}")
