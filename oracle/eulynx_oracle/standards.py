"""Loads the folder of each standard, whose judges and invariants register themselves."""

from eulynx_model.discovery import import_modules

_FOLDERS = ("rasta", "pdi", "smi", "light_signal")


def import_standards() -> None:
    for folder in _FOLDERS:
        import_modules(f"{__package__}.{folder}")
