"""Keeps a signed bundle of the installed release, which every later release must still verify.

Run it once for each release: PYTHONPATH=tests python tests/reports/bundles/keep.py
It is archived because a bundle has hundreds of small files, whose line ends a checkout must not touch.
"""

import shutil
import tarfile
import tempfile
from pathlib import Path

from eulynx_reports.record.signature import make_key, read_private_key, sign
from eulynx_runner.identity import tool_version
from support.records import FAULT, bundle


def anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


if __name__ == "__main__":
    home = Path(__file__).parent / tool_version()
    home.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder, key = bundle(Path(scratch, "bundle"), faults=[FAULT]), Path(scratch, "key")
        shutil.copyfile(make_key(key)[0], home / "key.pub")
        sign(folder, read_private_key(key, str))
        with tarfile.open(home / "bundle.tar.xz", "w:xz") as tar:
            tar.add(folder, ".", filter=anonymous)
    print(f"Kept {(home / 'bundle.tar.xz').stat().st_size} bytes in {home}")
