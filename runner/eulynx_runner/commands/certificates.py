"""Make test certificates and keys for OPC UA and for RaSTA over TLS."""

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
    from eulynx_transport import certificates

    folder: Path = arguments.folder
    ours, theirs = arguments.mdm_host, arguments.device_host
    hosts = {"mdm": ours, "device": theirs, "interlocking": ours, "device-tls": theirs}
    files = {holder: certificates.Credentials.named(folder, holder) for holder in hosts}
    certificates.refuse_to_overwrite(
        *(path for credentials in files.values() for path in (credentials.certificate, credentials.key))
    )
    certificates.check_hosts(*ours, *theirs)
    for holder, more in hosts.items():
        certificates.make_credentials(folder, holder, [*more, *certificates.LOOPBACK])
    mdm, device = files["mdm"], files["device"]
    print(f"For OPC UA, give the device {device.certificate} and {device.key}, and make it trust {mdm.certificate}.")
    print("Put this in the profile:\n\n[smi.security]")
    print(_keys(certificate=mdm.certificate, key=mdm.key, device_certificate=device.certificate))
    own, peer = files["interlocking"], files["device-tls"]
    print(f"For TLS, give the device {peer.certificate} and {peer.key}, and make it trust {own.certificate}.")
    print('Put this in the profile, with transport = "tls" in [rasta]:\n\n[rasta.tls]')
    print(_keys(certificate=own.certificate, key=own.key, trusted=peer.certificate))
    return 0


def _keys(**paths: Path) -> str:
    import tomli_w

    return tomli_w.dumps({key: str(path.resolve()) for key, path in paths.items()})
