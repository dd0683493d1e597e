"""Check a bundle's seal and signature, and judge it again with no device.

Exit status: 0 nothing differs, 1 something does, 2 the folder is no bundle.
"""

import argparse
from pathlib import Path

from eulynx_runner.commands.check import md4_key


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the evidence")
    parser.add_argument("--key", metavar="FILE", type=Path, help="the public key that must have signed it")
    parser.add_argument(
        "--md4-key",
        metavar='"A B C D"',
        action="append",
        default=[],
        help="the project's MD4 start words, to check the safety codes again; repeat it if benches had different keys",
    )


def main(arguments: argparse.Namespace) -> int:
    from eulynx_model.text import counted, printable
    from eulynx_reports.verification.verify import Verification
    from eulynx_runner.identity import tool_hash, tool_version

    trusted = None
    if arguments.key:
        from eulynx_reports.record.signature import read_public_key

        trusted = read_public_key(arguments.key)
    found = Verification(arguments.folder, tool_hash(), trusted, [md4_key(text) for text in arguments.md4_key])
    lines = [("Seal", found.seal or "none")]
    if found.evidence and found.foreign:
        manifest = found.evidence.manifest
        maker = f"{manifest.tool_version} (code {manifest.tool_hash[:12]})"
        ours = f"{tool_version()} (code {tool_hash()[:12]})"
        lines.append(("Made by", f"by its own word another release, {maker}, where this is {ours}"))
    for resumption in found.evidence.manifest.resumed if found.evidence else ():
        before = f"from the seal {resumption.seal}" if resumption.seal else "with no seal to check"
        signed = f", signed by {resumption.signed_by}" if resumption.signed_by else ""
        lines.append(("Resumed", f"{resumption.started:%Y-%m-%d %H:%M %Z}, {before}{signed}"))
    lines += [("Checked", text) for text in found.checked]
    lines += [("Not checked", text) for text in found.unchecked]
    lines += [("Now differs", text) for text in found.now_different]
    lines += [("DIFFERS", problem) for problem in found.problems]
    if found.problems:
        outcome = f"not verified: {counted(len(found.problems), 'difference')}"
    elif found.now_different:
        outcome = f"intact, but this release differs in {counted(len(found.now_different), 'verdict')}"
    else:
        partly = "checked only in part, since only the release that it names can show that its reports are unedited"
        result = found.sound_evidence().verdicts.result
        outcome = f"{partly if found.foreign else 'verified'}; the result of the run is: {result}"
    for label, text in (*lines, ("Outcome", outcome)):
        print(f"{label:<13}{printable(text)}")
    return 1 if found.problems or found.now_different else 0
