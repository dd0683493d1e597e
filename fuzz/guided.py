"""One target under atheris, in a process of its own. It keeps one input for each kind of finding, and goes on."""

import pkgutil
import shutil
import sys
import tempfile
import traceback
from pathlib import Path
from random import Random

import atheris

from fuzz import targets
from fuzz.mutation import mutated


def main(name: str, findings: str, *options: str) -> None:
    tempfile.tempdir = str(Path(findings).with_name("scratch"))  # libFuzzer ends the process with no tidying up
    shutil.rmtree(tempfile.tempdir, ignore_errors=True)
    Path(tempfile.tempdir).mkdir()
    everything = {module.name for module in pkgutil.iter_modules()}
    ours = {each for each in everything if each.startswith("eulynx_")}
    with atheris.instrument_imports(include=[*ours], exclude=[*everything - ours], enable_loader_override=False):
        check = targets.load(name).check
        check(min(Path(options[-1]).glob("seed-*")).read_bytes())  # for what is imported on first use

    def run(data: bytes) -> None:
        try:
            check(data)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            path = Path(findings, f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}")
            if not path.exists():
                path.write_bytes(data)
                path.with_suffix(".txt").write_text(traceback.format_exc(), errors="backslashreplace")

    def mutate(data: bytes, max_size: int, seed: int) -> bytes:
        return mutated(data, Random(seed))[:max_size] if seed % 2 else atheris.Mutate(data, max_size)

    atheris.Setup([sys.argv[0], *options], run, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
