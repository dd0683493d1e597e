"""Default runs in random order, on an idle and on a saturated machine, counting every attempt that did not pass."""

import argparse
import sys
import tempfile
from collections import Counter
from contextlib import nullcontext
from itertools import count
from pathlib import Path

from benchmarks._programs import measure, saturated

from eulynx_reports.record.folder import read_attempts

MOST_INCONCLUSIVE = {"idle": 0.005, "saturated": 0.05}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--attempts", type=int, default=2000, help="in all, at the least")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    seeds, met = count(arguments.seed), []
    for load, most in MOST_INCONCLUSIVE.items():
        verdicts: Counter[str] = Counter()
        while verdicts.total() < arguments.attempts / 2:
            with tempfile.TemporaryDirectory() as scratch, saturated() if load == "saturated" else nullcontext():
                measure("run", "--seed", seed := next(seeds), "--out", out := Path(scratch, "out"))
                for attempt in read_attempts(out):
                    assert attempt.judgement
                    verdicts[attempt.judgement.verdict] += 1
                    if attempt.judgement.reason:
                        print(
                            f"  seed {seed}, {attempt.scenario}: "
                            f"{attempt.judgement.verdict}: {attempt.judgement.reason}",
                            flush=True,
                        )
        share = verdicts["inconclusive"] / verdicts.total()
        print(
            f"{load}: {verdicts.total()} attempts, {verdicts['fail']} failed, "
            f"{share:.2%} inconclusive (target {most:.1%})",
            flush=True,
        )
        met.append(not verdicts["fail"] and share <= most)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
