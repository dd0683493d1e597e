"""TLS with a certificate at both ends (Eu.SCI.190)."""

import base64
import ipaddress
import re
import ssl
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from eulynx_model.errors import BenchError
from eulynx_model.profile.rasta import Tls

MAX_FILE_BYTES = 1 << 20
_VERSIONS = {"1.2": ssl.TLSVersion.TLSv1_2, "1.3": ssl.TLSVersion.TLSv1_3}
_DEFAULT_SECURITY_LEVEL = 2
_FOR_SERVERS_AND_CLIENTS = bytes.fromhex("3016 3014 0608 2b06010505070301 0608 2b06010505070302")
"""OpenSSL's trust settings, which follow a certificate in DER: trusted for serverAuth and clientAuth."""
_CURVE_NAMES = {
    "secp256r1": "prime256v1",
    "p-256": "prime256v1",
    "p-384": "secp384r1",
    "p-521": "secp521r1",
    "x25519": "X25519",
    "x448": "X448",
}
_WRONG_PURPOSE = 26
NOTHING_IN_COMMON = "we and the peer have no cipher suite, group or kind of key in common"
_CAUSES = {
    r"WRONG_VERSION_NUMBER|RECORD_LAYER|HTTP_REQUEST|PACKET_LENGTH|UNKNOWN_PROTOCOL": "the peer does not speak TLS",
    r"PROTOCOL_VERSION|UNSUPPORTED_PROTOCOL|VERSION_TOO": "we and the peer have no version of TLS in common",
    r"HANDSHAKE_FAILURE|NO_SHARED|NO_SUITABLE|INSUFFICIENT_SECURITY|WRONG_CURVE": NOTHING_IN_COMMON,
    r"ALERT_.*(CERTIFICATE|UNKNOWN_CA|DECRYPT_ERROR|ACCESS_DENIED)": "the peer may not trust our certificate",
    r"DID_NOT_RETURN_A_CERTIFICATE": "the peer shows no certificate",
    r"TOO_SMALL|TOO_WEAK": "a key is too weak for the security level",
}


def make_context(files: Tls, is_client: bool) -> ssl.SSLContext:
    """Trusts `files.trusted` alone, never the system's authorities. Raises BenchError, naming the file."""

    def refuse_password() -> bytes:
        raise BenchError(f"{files.key} is protected by a password; give a copy without one")

    for path in (files.certificate, files.key, files.trusted):
        if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
            raise BenchError(f"{path} is missing, or is no PEM file of at most {MAX_FILE_BYTES} bytes")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT if is_client else ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = _VERSIONS[files.minimum_version]
    context.maximum_version = _VERSIONS[files.maximum_version]
    _choose_cipher_suites(context, files)
    _choose_groups(context, files.groups)
    context.check_hostname = False  # `bears_name` does it, for both roles
    context.verify_mode = ssl.CERT_REQUIRED
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # so that a device's own certificate can be the trusted one
    try:
        context.load_cert_chain(files.certificate, files.key, refuse_password)
    except OSError as error:
        if re.search("TOO_SMALL|TOO_WEAK", str(error)):
            raise BenchError(f"{files.certificate} is too weak for OpenSSL; lower rasta.tls.security_level") from None
        raise BenchError(
            f"{files.certificate} and {files.key} are no certificate and its key in PEM: {error}"
        ) from None
    try:
        if files.peer_purpose == "any":
            _trust_for_any_purpose(context, files.trusted)
        else:
            context.load_verify_locations(files.trusted)
    except (OSError, ValueError) as error:
        raise BenchError(f"{files.trusted} holds no certificate in PEM: {error}") from None
    return context


def objection(settings: Tls, session: ssl.SSLObject) -> str | None:
    """Says what is wrong with a session that OpenSSL has accepted, if anything."""
    if settings.peer_name and not bears_name(session.getpeercert() or {}, settings.peer_name):
        return f"the peer's certificate does not bear the name {settings.peer_name}"
    suite = (session.cipher() or ("none",))[0]
    if settings.cipher_suites and suite not in settings.cipher_suites:
        return f"the handshake chose {suite}, which is not among the profile's cipher suites"
    return None


def explain(error: ssl.SSLError) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        if error.verify_code == _WRONG_PURPOSE:
            return "the peer's certificate is not meant for its role as TLS server or client"
        return f"we do not trust the peer's certificate ({error.verify_message})"
    reason = getattr(error, "reason", None) or str(error)
    cause = next((cause for pattern, cause in _CAUSES.items() if re.search(pattern, reason)), None)
    return f"TLS failed ({reason})" + f": {cause}" * bool(cause)


def _choose_cipher_suites(context: ssl.SSLContext, settings: Tls) -> None:
    """Offers the chosen suites. Before Python 3.15 those of TLS 1.3 cannot be set, so `objection` refuses others."""
    newer = [name for name in settings.cipher_suites if name.startswith("TLS_")]
    older = [name for name in settings.cipher_suites if name not in newer]
    if older and not newer:
        if settings.minimum_version == "1.3":
            raise BenchError('rasta.tls.cipher_suites has only suites of TLS 1.2; set minimum_version = "1.2"')
        context.maximum_version = ssl.TLSVersion.TLSv1_2
    with suppress(ssl.SSLError):  # what it lacks is named below
        if older or settings.security_level is not None:
            level = _DEFAULT_SECURITY_LEVEL if settings.security_level is None else settings.security_level
            usual = [suite["name"] for suite in context.get_ciphers()]
            context.set_ciphers(":".join([*(older or usual), f"@SECLEVEL={level}"]))
        if newer and hasattr(context, "set_ciphersuites"):
            context.set_ciphersuites(":".join(newer))
    offered = {suite["name"] for suite in context.get_ciphers()}
    for name in settings.cipher_suites:
        if name not in offered:
            cause = f"is unknown to {ssl.OPENSSL_VERSION}; `openssl ciphers ALL:eNULL` lists its names"
            if "_WITH_" in name:
                cause = "is IANA's name for a suite of TLS 1.2; give OpenSSL's, which `openssl ciphers -stdname` shows"
            elif name in newer and not hasattr(context, "set_ciphersuites"):
                cause = f"is not switched on, and {_needs_configuration(f'Ciphersuites = {name}')}"
            raise BenchError(f"rasta.tls.cipher_suites: {name} {cause}")


def _choose_groups(context: ssl.SSLContext, groups: Sequence[str]) -> None:
    try:
        if groups and hasattr(context, "set_groups"):
            context.set_groups(":".join(groups))
        elif len(groups) > 1:
            remedy = _needs_configuration(f"Groups = {':'.join(groups)}")
            raise BenchError(f"rasta.tls.groups: give one group. For several, leave the key out, since {remedy}")
        elif groups:
            context.set_ecdh_curve(_CURVE_NAMES.get(groups[0].lower(), groups[0]))
    except (ValueError, ssl.SSLError):
        raise BenchError(f"rasta.tls.groups: {ssl.OPENSSL_VERSION} cannot use {', '.join(groups)}") from None


def _needs_configuration(line: str) -> str:
    return (
        f"Python before 3.15 cannot choose that; if {ssl.OPENSSL_VERSION} has it, "
        f"put `{line}` in the system_default section of a file that OPENSSL_CONF names"
    )


def _trust_for_any_purpose(context: ssl.SSLContext, trusted: Path) -> None:
    """Python cannot switch the check of a purpose off, but OpenSSL skips it for a certificate trusted for it."""
    found = re.findall(r"-----BEGIN CERTIFICATE-----(.*?)-----END", trusted.read_text("latin-1"), re.DOTALL)
    marked = (base64.encodebytes(base64.b64decode(text) + _FOR_SERVERS_AND_CLIENTS).decode() for text in found)
    blocks = (f"-----BEGIN TRUSTED CERTIFICATE-----\n{text}-----END TRUSTED CERTIFICATE-----\n" for text in marked)
    with tempfile.TemporaryDirectory(prefix="eulynx-tls-") as folder:  # only a file can hold that form
        Path(folder, "trusted.pem").write_text("".join(blocks), "ascii")
        context.load_verify_locations(Path(folder, "trusted.pem"))


def bears_name(certificate: dict[str, Any], name: str) -> bool:
    """Tells whether `name` is among the alternative names of a certificate, as `getpeercert` gives it."""
    return _canonical(name) in (_canonical(str(value)) for _, value in certificate.get("subjectAltName", ()))


def _canonical(name: str) -> str:
    try:
        return str(ipaddress.ip_address(name.strip()))
    except ValueError:
        return name.lower()
