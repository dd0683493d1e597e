"""Write a commented profile to start from, and the JSON Schema that editors check it by."""

import argparse
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.kinds import GENERIC_KINDS, KINDS

SCHEMA_FILE = "eulynx-profile.schema.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "the new profile (default: profile.toml); nothing is overwritten"
    parser.add_argument("file", nargs="?", type=Path, default=Path("profile.toml"), metavar="FILE", help=text)
    parser.add_argument("--kind", choices=KINDS, default=KINDS[0], help="what the device is (default: light-signal)")


def main(arguments: argparse.Namespace) -> int:
    import shlex
    from importlib.resources import files

    from eulynx_runner.tools.schema import schema_text

    path: Path = arguments.file / "profile.toml" if arguments.file.is_dir() else arguments.file
    name = "any-element" if arguments.kind in GENERIC_KINDS else arguments.kind
    template = files("eulynx_runner.tools").joinpath("templates", f"{name}.toml").read_text(encoding="utf-8")
    template = template.replace("KIND", arguments.kind)
    if not _create(path, f"#:schema ./{SCHEMA_FILE}\n{template}"):
        raise UsageError(f"{path} exists already, and is left as it is; name another file")
    schema = path.with_name(SCHEMA_FILE)
    print(f"Wrote {path} and {schema}" if _create(schema, schema_text()) else f"Wrote {path}; kept {schema}")
    print(f"Edit the lines marked EDIT, then run: eulynx-conformance doctor --profile {shlex.quote(str(path))}")
    return 0


def _create(path: Path, text: str) -> bool:
    """Creates a file, and returns False if something of that name is there already."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        if isinstance(error, FileExistsError) and path.parent.is_dir():
            return False
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    return True
