"""Makes test certificates, each fit for TLS and as an OPC UA application's (OPC 10000-6, 6.2.2)."""

import ipaddress
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Self

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from eulynx_model.errors import UsageError

LOOPBACK = ("localhost", "127.0.0.1", "::1")
_VALID_FOR = timedelta(days=730)
_CLOCK_SKEW = timedelta(days=1)


@dataclass(frozen=True)
class Credentials:
    """The files of one application, both PEM."""

    certificate: Path
    key: Path

    @classmethod
    def named(cls, folder: Path, name: str) -> Self:
        return cls(folder / f"{name}.pem", folder / f"{name}.key.pem")


def make_credentials(folder: Path, name: str, hosts: Sequence[str] = LOOPBACK) -> Credentials:
    """Writes a new key, readable by its owner alone, and its self-signed certificate, fit for a client or a server.

    The application URI is `urn:eulynx-conformance:NAME`. Raises UsageError rather than overwrite a file.
    """
    files = Credentials.named(folder, name)
    refuse_to_overwrite(files.certificate, files.key)
    key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
    certificate = _self_signed(key, name, hosts)
    pem = serialization.Encoding.PEM
    _create(files.key, key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()), 0o600)
    _create(files.certificate, certificate.public_bytes(pem), 0o644)
    return files


def refuse_to_overwrite(*paths: Path) -> None:
    for path in paths:
        if os.path.lexists(path):
            raise UsageError(f"{path} exists, and keys and certificates are never overwritten; choose another folder")


def check_hosts(*hosts: str) -> None:
    """Checks that a certificate can name each host. Raises UsageError."""
    for host in hosts:
        _host_name(host)


def _self_signed(key: rsa.RSAPrivateKey, name: str, hosts: Sequence[str]) -> x509.Certificate:
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.COMMON_NAME, name),
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "eulynx-conformance, for tests only"),
        ]
    )
    names = [x509.UniformResourceIdentifier(f"urn:eulynx-conformance:{name}"), *map(_host_name, hosts)]
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=True,
        data_encipherment=True,
        key_cert_sign=True,  # demanded of a self-signed one
        key_agreement=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    roles = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH])
    now, public = datetime.now(UTC), key.public_key()
    return (
        x509.CertificateBuilder(subject, subject, public, x509.random_serial_number())
        .not_valid_before(now - _CLOCK_SKEW)
        .not_valid_after(now + _VALID_FOR)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(roles, critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(public), critical=False)
        .sign(key, hashes.SHA256())
    )


def _host_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        if not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}", host):
            raise UsageError(f"{host!r} is neither an IP address nor a host name in ASCII") from None
        return x509.DNSName(host)


def _create(path: Path, data: bytes, mode: int) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            file.write(data)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
