"""Make an Ed25519 key pair for signing evidence.

If EULYNX_KEY_PASSPHRASE is set, the private key is encrypted with it.
"""

import argparse
import os
from pathlib import Path

PASSPHRASE = "EULYNX_KEY_PASSPHRASE"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="for the private key; the public one is FILE.pub")


def main(arguments: argparse.Namespace) -> int:
    from eulynx_model.errors import UsageError
    from eulynx_model.text import printable
    from eulynx_reports.record.signature import fingerprint, make_key

    if arguments.file.is_dir():
        raise UsageError(f"{arguments.file} is a folder; name the file for the key, such as laboratory.key")
    public, key = make_key(arguments.file, os.environ.get(PASSPHRASE, ""))
    print(printable(f"Private key  {arguments.file}: keep it to yourself, and use it with `sign`"))
    print(printable(f"Public key   {public}: give it to the assessor, for `verify --key`"))
    print(f"Fingerprint  {fingerprint(key)}")
    return 0
