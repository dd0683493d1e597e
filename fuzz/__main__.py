"""Fuzzes parsers with atheris (`pip install atheris`), one after another. Exit 1 if anything was found."""

import argparse
import importlib.util
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from fuzz import targets

_LIMITS = ("-timeout=60", "-rss_limit_mb=2048")
"""One input that takes more seconds or megabytes is a finding."""


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("names", metavar="TARGET", nargs="*", help=f"default: {' '.join(targets.NAMES)}")
    parser.add_argument("--seconds", type=int, default=60, help="for each target (default: 60)")
    parser.add_argument("--out", metavar="DIR", type=Path, help="keeps corpus and findings, to go on from later")
    parser.add_argument("--replay", metavar="FILE", type=Path, help="give this one input to the targets")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(targets.NAMES):
        parser.error(f"there is no target {unknown.pop()!r}; choose from {', '.join(targets.NAMES)}")
    names = arguments.names or targets.NAMES
    if arguments.replay:
        for name in names:
            print(name, "accepted it" if targets.load(name).check(arguments.replay.read_bytes()) else "refused it")
        return 0
    if importlib.util.find_spec("atheris") is None:
        parser.error("atheris is not installed: pip install atheris")
    out = (arguments.out or Path(tempfile.mkdtemp(prefix="eulynx-fuzz-"))).resolve()
    print(f"Corpus, logs and findings are in {out}\n{'Target':<16}{'Executions':>11}{'Edges':>7}{'Findings':>9}")
    clean = [_fuzz(name, out / name, arguments.seconds) for name in names]
    return int(not all(clean))


def _fuzz(name: str, folder: Path, seconds: int) -> bool:
    corpus, findings = folder / "corpus", folder / "findings"
    for each in (corpus, findings):
        each.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(targets.load(name).seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    options = [f"-max_total_time={seconds}", "-print_final_stats=1", f"-artifact_prefix={findings}/", *_LIMITS]
    with (folder / "log").open("wb") as log:
        command = [sys.executable, "-m", "fuzz.guided", name, str(findings), *options, str(corpus)]
        status = subprocess.run(command, stdout=log, stderr=log, cwd=Path(__file__).parent.parent).returncode
    said = (folder / "log").read_text(errors="replace")
    runs, edges = (["0", *re.findall(each, said)][-1] for each in (r"executed_units: (\d+)", r"cov: (\d+)"))
    found = [each for each in findings.iterdir() if each.suffix != ".txt" and not each.name.startswith("slow-unit")]
    print(
        f"{name:<16}{runs:>11}{edges:>7}{len(found):>9}" + f"  stopped early; see {folder}/log" * bool(status),
        flush=True,
    )
    return not (found or status)


if __name__ == "__main__":
    sys.exit(main())
