"""Makes again all that is derived from the state tables and kept in files. Run it in the repository's root."""

import argparse
from pathlib import Path

from eulynx_generation.transitions import counterexamples, page, scripts

PARTS = ("counterexamples", "scripts", "docs")


def _present_name(part: str) -> str:
    return "counterexamples" if part == "witnesses" else part


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m eulynx_generation.transitions", description=__doc__)
    parser.add_argument(
        "--only", type=_present_name, choices=PARTS, action="append", help="each part is made from those before it"
    )
    parts = parser.parse_args().only or PARTS
    if "counterexamples" in parts:
        counterexamples.save(counterexamples.find(print))
    if "scripts" in parts:
        scripts.save(scripts.plan(print))
    if "docs" in parts:
        for path, text in page.files(Path("docs")).items():
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
