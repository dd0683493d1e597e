"""Verify a bundle, and sign its seal.

The passphrase of an encrypted key is taken from EULYNX_KEY_PASSPHRASE, or asked for.
"""

import argparse
import os
import sys
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_runner.commands.keygen import PASSPHRASE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the evidence")
    parser.add_argument("--key", metavar="FILE", type=Path, required=True, help="an Ed25519 private key; see `keygen`")


def main(arguments: argparse.Namespace) -> int:
    from eulynx_model.text import printable
    from eulynx_reports.record.seal import SIGNATURE, SIGNER
    from eulynx_reports.record.signature import fingerprint, read_private_key, sign
    from eulynx_reports.verification.verify import Verification
    from eulynx_runner.identity import tool_hash

    folder = arguments.folder
    key = read_private_key(arguments.key, _passphrase)
    if (folder / SIGNATURE).exists():
        raise UsageError(f"{folder} is signed already; to sign it anew, first remove {SIGNATURE} and {SIGNER}")
    verification = Verification(folder, tool_hash())
    verification.sound_evidence()
    if verification.foreign:
        print("The bundle says that another release made it, so you sign more than this one could check:")
        for text in verification.unchecked:
            print(f"Not checked  {printable(text)}")
        for text in verification.now_different:
            print(f"Now differs  {printable(text)}")
    sign(folder, key)
    print(f"Signed the seal {verification.seal}\n   with the key {fingerprint(key.public_key())}")
    return 0


def _passphrase() -> str:
    from getpass import getpass

    if PASSPHRASE not in os.environ and not sys.stdin.isatty():
        raise UsageError(f"the key is encrypted; give its passphrase in {PASSPHRASE}")
    return os.environ.get(PASSPHRASE) or getpass("Passphrase of the key: ")
