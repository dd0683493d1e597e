"""Make test certificates and keys for the MDM and a device."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to write them; nothing is overwritten")
    for holder, whose in (("mdm", "this computer"), ("device", "the device")):
        parser.add_argument(
            f"--{holder}-host",
            action="append",
            default=[],
            metavar="HOST",
            help=f"a name or IP address of {whose}, beside loopback; may be repeated",
        )


def main(arguments: argparse.Namespace) -> int:
    from eulynx_transport.opcua import certificates

    folder: Path = arguments.folder
    hosts = {"mdm": arguments.mdm_host, "device": arguments.device_host}
    files = {holder: certificates.Credentials.named(folder, holder) for holder in hosts}
    certificates.refuse_to_overwrite(*(path for each in files.values() for path in (each.certificate, each.key)))
    certificates.check_hosts(*arguments.mdm_host, *arguments.device_host)
    for holder, more in hosts.items():
        certificates.make_credentials(folder, holder, [*more, *certificates.LOOPBACK])
    mdm, device = files["mdm"], files["device"]
    print(f"Give the device {device.certificate} and {device.key}, and make it trust {mdm.certificate}.")
    print("Put this in the profile:\n\n[smi.security]")
    print(_keys(certificate=mdm.certificate, key=mdm.key, device_certificate=device.certificate))
    return 0


def _keys(**paths: Path) -> str:
    import tomli_w

    return tomli_w.dumps({key: str(path.resolve()) for key, path in paths.items()})
