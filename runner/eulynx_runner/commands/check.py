"""Judge the RaSTA and SCI-LS traffic in a pcap or pcapng file, and leave evidence."""

import argparse
from pathlib import Path

from eulynx_codecs.md4 import StartWords, parse_key
from eulynx_model.errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("capture", metavar="CAPTURE", type=Path, help="a pcap or pcapng file, plain or packed with gzip, zstd or LZ4")
    add("--profile", metavar="FILE", type=Path, help="the device's profile, whose parameters and identifiers then bind")
    add("--md4-key", metavar='"A B C D"', help="the MD4 start words (default: the profile's, else the standard ones)")
    add("--out", metavar="DIR", type=Path, help="a new folder for the evidence (default: evidence/DATE-TIME)")


def main(arguments: argparse.Namespace) -> int:
    from eulynx_model.profile.loading import load_profile
    from eulynx_oracle.roll_up import exit_status
    from eulynx_runner.campaign.terminal import summarise
    from eulynx_runner.commands.run import new_folder
    from eulynx_runner.tools.captures.checking import check_capture
    from eulynx_runner.tools.captures.summary import describe

    profile = load_profile(arguments.profile) if arguments.profile else None
    key = None if arguments.md4_key is None else md4_key(arguments.md4_key)
    if key is None and profile:
        key = profile.rasta.coding.start_words
    out = arguments.out or new_folder()
    source, verdicts = check_capture(arguments.capture, profile, key, out, arguments.argv)
    describe(source, verdicts)
    summarise(verdicts, out)
    return exit_status(verdicts)


def md4_key(text: str) -> StartWords:
    try:
        return parse_key(text)
    except ValueError as error:
        raise UsageError(f"--md4-key: {error}") from None
