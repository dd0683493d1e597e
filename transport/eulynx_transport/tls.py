"""TLS with a certificate at both ends (Eu.SCI.190)."""

import ipaddress
import ssl
from typing import Any

from eulynx_model.errors import BenchError
from eulynx_model.profile.rasta import Tls

MAX_FILE_BYTES = 1 << 20
_VERSIONS = {"1.2": ssl.TLSVersion.TLSv1_2, "1.3": ssl.TLSVersion.TLSv1_3}


def make_context(files: Tls, is_client: bool) -> ssl.SSLContext:
    """Trusts `files.trusted` alone, never the system's authorities. Raises BenchError, naming the file."""

    def refuse_password() -> bytes:
        raise BenchError(f"{files.key} is protected by a password; give a copy without one")

    for path in (files.certificate, files.key, files.trusted):
        if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
            raise BenchError(f"{path} is missing, or is no PEM file of at most {MAX_FILE_BYTES} bytes")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT if is_client else ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = _VERSIONS[files.minimum_version]
    context.check_hostname = False  # `bears_name` does it, for both roles
    context.verify_mode = ssl.CERT_REQUIRED
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # so that a device's own certificate can be the trusted one
    try:
        context.load_cert_chain(files.certificate, files.key, refuse_password)
    except OSError as error:
        raise BenchError(
            f"{files.certificate} and {files.key} are no certificate and its key in PEM: {error}"
        ) from None
    try:
        context.load_verify_locations(files.trusted)
    except OSError as error:
        raise BenchError(f"{files.trusted} holds no certificate in PEM: {error}") from None
    return context


def bears_name(certificate: dict[str, Any], name: str) -> bool:
    """Tells whether `name` is among the alternative names of a certificate, as `getpeercert` gives it."""
    return _canonical(name) in (_canonical(str(value)) for _, value in certificate.get("subjectAltName", ()))


def _canonical(name: str) -> str:
    try:
        return str(ipaddress.ip_address(name.strip()))
    except ValueError:
        return name.lower()
