"""Waiver files: an error names the file, and no waiver lacks its subject, reason or owner."""

from eulynx_model.errors import UsageError
from eulynx_reports.gate.waiver_file import read_waivers
from fuzz.samples import as_file


def seeds() -> list[bytes]:
    rest = b'reason = "A slow relay"\nowner = "Signalling"\n'
    return [
        b'[[waivers]]\nscenario = "LS SD 2.1.4"\nexpires = 2030-06-30\n' + rest,
        b'[Waiver]\nrequirement = "Eu.LS.734"\nconfiguration = "day"\nexpires = "2030/6/30"\n' + rest,
    ]


def check(data: bytes) -> bool:
    path = as_file("waivers.toml", data)
    try:
        waivers = read_waivers(path)
    except UsageError as error:
        assert str(path) in str(error)
        return False
    for waiver in waivers:
        assert waiver.subject.strip() and waiver.reason.strip() and waiver.owner.strip()
        assert waiver.model_validate_json(waiver.model_dump_json()) == waiver
    return True
