"""Files of the user's own, such as a photograph of the bench, that are sealed with the evidence."""

import shutil
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.text import require_utf8
from eulynx_reports.record.folder import ENCLOSED, write_whole
from eulynx_reports.record.intake import MAX_DEPTH, MAX_FILE_BYTES

MOST_FILES = 1000


def files_to_enclose(path: Path, bundle: Path) -> dict[str, Path]:
    """Returns a file, or those of a folder, by name. Raises UsageError for what `verify` would not take."""
    whole, out = path.resolve(), bundle.resolve()
    if whole.is_relative_to(out) or out.is_relative_to(whole):
        raise UsageError(f"--enclose {path}: it holds the evidence, or lies in it")
    if not (path.is_file() or path.is_dir()):
        raise UsageError(f"--enclose {path}: there is no such file or folder; for files yet to come, name their folder")
    found = sorted(file for file in whole.rglob("*") if file.is_file()) if path.is_dir() else []
    files = {file.relative_to(whole.parent).as_posix(): file for file in found} if path.is_dir() else {path.name: path}
    require_utf8(files)
    if len(files) > MOST_FILES or any(name.count("/") > MAX_DEPTH - 6 for name in files):
        raise UsageError(f"--enclose {path}: it has more than {MOST_FILES} files, or is too deep; pack it into one")
    for file in files.values():
        if file.stat().st_size > MAX_FILE_BYTES:
            raise UsageError(f"--enclose {file}: a file of the evidence has at most {MAX_FILE_BYTES >> 20} MiB")
    return files


def enclose(paths: Sequence[Path], bundle: Path) -> list[str]:
    """Copies files into a bundle that is yet to be sealed. Returns what went wrong."""
    problems = []
    for path in paths:
        try:
            for name, file in files_to_enclose(path, bundle).items():
                target = next(place for place in _places(bundle / ENCLOSED, name) if not place.exists())
                with file.open("rb") as source:
                    target.parent.mkdir(parents=True, exist_ok=True)
                    write_whole(target, iter(lambda: source.read(1 << 20), b""))
        except UsageError as error:
            problems.append(str(error))
        except OSError as error:
            problems.append(f"--enclose {path}: {error.strerror}")
    return problems


def carry_over(part: Path, merged: Path, number: int) -> None:
    """Copies what a part of a merge encloses, its logs included."""
    if (part / ENCLOSED).is_dir():
        shutil.copytree(part / ENCLOSED, merged / ENCLOSED / f"part-{number}", copy_function=shutil.copyfile)


def enclosed_in(bundle: Path) -> tuple[str, ...]:
    files = (file for file in (bundle / ENCLOSED).rglob("*") if file.is_file())
    return tuple(sorted(file.relative_to(bundle).as_posix() for file in files))


def _places(folder: Path, name: str) -> Iterator[Path]:
    """Yields places for a file, since none that is there is overwritten."""
    yield folder / name
    yield from (folder / f"again-{number}" / name for number in count(1))
