"""Make the laboratory's PDF, the matrix as CSV, a Markdown summary and the Allure report from a bundle.

The bundle is verified first, and stays as it is.
"""

import argparse
from datetime import date
from pathlib import Path

from eulynx_model.errors import UsageError

FORMATS = {"pdf": "report.pdf", "csv": "traceability.csv", "markdown": "summary.md", "allure": "allure.html"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the evidence")
    parser.add_argument("--out", metavar="DIR", type=Path, help="where to write (default: DIR-report, beside it)")
    parser.add_argument("--only", choices=FORMATS, action="append", help="make this alone; may be repeated")
    parser.add_argument(
        "--history",
        metavar="DIR",
        type=Path,
        action="append",
        default=[],
        help="an earlier bundle, for Allure's history; may be repeated",
    )


def main(arguments: argparse.Namespace) -> int:
    from eulynx_model.text import printable
    from eulynx_reports.record.seal import SUMS
    from eulynx_reports.verification.verify import Verification
    from eulynx_reports.views import tables
    from eulynx_reports.views.allure import page as allure_page
    from eulynx_reports.views.evidence import Evidence
    from eulynx_reports.views.html.page import laboratory_xhtml
    from eulynx_runner.identity import tool_hash

    folder = arguments.folder.resolve()
    out = (
        arguments.out
        or (arguments.folder if arguments.folder.name == folder.name else folder).parent / f"{folder.name}-report"
    )
    if any((place / SUMS).exists() for place in (out.resolve(), *out.resolve().parents)):
        raise UsageError(f"{out} lies in a bundle, and would break its seal; choose another --out")

    def verified(bundle: Path) -> tuple[Evidence, str]:
        verification = Verification(bundle, tool_hash())
        evidence = verification.sound_evidence()
        if not verification.summed_up_alike:
            release = evidence.manifest.tool_version
            raise UsageError(
                f"this release differs from the verdicts in {bundle}; use release {release}, which made them"
            )
        return evidence, verification.seal

    evidence, seal = verified(arguments.folder)
    earlier = [verified(bundle)[0] for bundle in arguments.history]
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot write to {out}: {error.strerror}; choose another --out") from None

    def make_pdf() -> bytes:
        from eulynx_reports.views.html.pdf import pdf

        return pdf(laboratory_xhtml(evidence, seal, date.today()))

    def make_allure() -> bytes | None:
        if program := allure_page.find_allure():
            return allure_page.allure_html(evidence, program, earlier).encode()
        if arguments.only:
            raise UsageError(f"Allure's renderer is not installed; with Node.js: {allure_page.INSTALL}")
        print(f"Left out {FORMATS['allure']}: it needs Allure's renderer. With Node.js: {allure_page.INSTALL}")
        return None

    makers = {
        "pdf": make_pdf,
        "csv": lambda: tables.matrix_csv(evidence),
        "markdown": lambda: tables.summary_markdown(evidence, seal).encode(),
        "allure": make_allure,
    }
    for kind in dict.fromkeys(arguments.only or FORMATS):
        if contents := makers[kind]():
            (out / FORMATS[kind]).write_bytes(contents)
            print(printable(f"Wrote {out / FORMATS[kind]}"))
    return 0
