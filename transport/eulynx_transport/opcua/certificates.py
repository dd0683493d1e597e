"""Reads application instance certificates (OPC 10000-6, 6.2.2). `eulynx_transport.certificates` makes them."""

from datetime import UTC, datetime
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from eulynx_model.errors import UsageError

MAX_FILE_BYTES = 1 << 20


def load_certificate(path: Path) -> x509.Certificate:
    """Reads the first certificate of a file. Raises UsageError."""
    return load_chain(path)[0]


def load_chain(path: Path) -> list[x509.Certificate]:
    """Reads a certificate and any issuers after it, in PEM or DER, whatever the file is called. Raises UsageError."""
    data = _read(path)
    try:
        return x509.load_pem_x509_certificates(data) if b"-----BEGIN" in data else split_chain(data)
    except ValueError:
        raise UsageError(f"{path} is not an X.509 certificate in PEM or DER") from None


def split_chain(data: bytes) -> list[x509.Certificate]:
    """Parses certificates in DER, one after the other, as OPC UA carries a chain. Raises ValueError."""
    chain: list[x509.Certificate] = []
    while data or not chain:
        start = 2 + int.from_bytes(data[1:2]) % 0x80  # a certificate is too long for DER's short form of length
        end = start + int.from_bytes(data[2:start])
        chain.append(x509.load_der_x509_certificate(data[:end]))
        data = data[end:]
    return chain


def load_key(path: Path) -> rsa.RSAPrivateKey:
    """Reads PEM or DER, whatever the file is called. Raises UsageError."""
    data = _read(path)
    load = serialization.load_pem_private_key if b"-----BEGIN" in data else serialization.load_der_private_key
    try:
        key = load(data, password=None)
    except TypeError:
        raise UsageError(f"{path} is protected by a password; give a copy without one") from None
    except ValueError:
        raise UsageError(f"{path} is not a private key in PEM or DER") from None
    if not isinstance(key, rsa.RSAPrivateKey):
        raise UsageError(f"{path} is not an RSA key, which the OPC UA security policies need")
    return key


def der(certificate: x509.Certificate) -> bytes:
    """Returns the form in which OPC UA carries a certificate."""
    return certificate.public_bytes(serialization.Encoding.DER)


def application_uri(certificate: x509.Certificate) -> str:
    """Returns the URI by which the holder must introduce itself. Raises UsageError if there is none."""
    for extension in certificate.extensions:
        if isinstance(extension.value, x509.SubjectAlternativeName):
            for uri in extension.value.get_values_for_type(x509.UniformResourceIdentifier):
                return uri
    subject = certificate.subject.rfc4514_string()
    raise UsageError(f"the certificate of {subject} has no URI among its alternative names, which OPC UA needs")


def is_in_date(certificate: x509.Certificate) -> bool:
    return certificate.not_valid_before_utc <= datetime.now(UTC) <= certificate.not_valid_after_utc


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise UsageError(f"{path} is larger than {MAX_FILE_BYTES} bytes, so it is no certificate or key")
    return data
