"""Whom an OPC UA server lets in."""

from contextvars import ContextVar
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from asyncua import Server, ua
from asyncua.common.utils import ServiceError
from asyncua.crypto.permission_rules import User, UserRole
from asyncua.server.user_managers import UserManager
from cryptography import x509
from cryptography.exceptions import InvalidSignature

from eulynx_model.errors import UsageError
from eulynx_transport.certificates import Credentials
from eulynx_transport.opcua import certificates

presented_chain: ContextVar[bytes] = ContextVar("presented_chain", default=b"")
"""The certificates with which the client that is being served opened its secure channel."""


@dataclass(frozen=True)
class ServerSecurity:
    """One security policy and mode, named as in the profile, with the server's own files and the clients it trusts.

    Of a file that holds a chain, the server knows only the last certificate. The client must send the others.
    """

    policy: str
    mode: str
    own: Credentials
    trusted: tuple[Path, ...]


async def secure(server: Server, security: ServerSecurity | None) -> None:
    """Offers exactly one endpoint, to anonymous users. None is the policy `None`. Raises UsageError for a bad file."""
    server.set_identity_tokens([ua.AnonymousIdentityToken])
    if security is None:
        server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
        return
    certificate = certificates.load_certificate(security.own.certificate)
    key = certificates.load_key(security.own.key)
    if key.public_key() != certificate.public_key():
        raise UsageError(f"{security.own.key} is not the key of {security.own.certificate}")
    server.iserver.certificate, server.iserver.private_key = certificate, key
    await server.set_application_uri(certificates.application_uri(certificate))
    server.set_security_policy([ua.SecurityPolicyType[f"{security.policy}_{security.mode}"]])
    server.iserver.set_user_manager(_TrustList(security.trusted))


class _TrustList(UserManager):
    """Judges the certificate of the secure channel, whose key the client has proved to hold.

    asyncua's own validator sees only the certificate that a client names when it creates its session, and asyncua
    opens an unsecured channel for anyone, as discovery needs. Such a channel has no certificate and ends here.
    """

    def __init__(self, trusted: tuple[Path, ...]) -> None:
        self._trusted = [certificates.load_chain(path)[-1] for path in trusted]

    def get_user(self, iserver: Any, username: Any = None, password: Any = None, certificate: Any = None) -> User:
        if not certificate:
            raise ServiceError(ua.StatusCodes.BadSecurityPolicyRejected)
        chain = certificates.split_chain(presented_chain.get())
        if certificates.der(chain[0]) != certificate or not self._leads_to_trust(chain):
            raise ServiceError(ua.StatusCodes.BadCertificateUntrusted)
        if not all(map(certificates.is_in_date, chain)):
            raise ServiceError(ua.StatusCodes.BadCertificateTimeInvalid)
        return User(role=UserRole.User)

    def _leads_to_trust(self, chain: list[x509.Certificate]) -> bool:
        paths = (chain[: chain.index(known) + 1] if known in chain else [*chain, known] for known in self._trusted)
        return any(all(_issued(*pair) for pair in pairwise(path)) for path in paths)


def _issued(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
        return issuer.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    except (ValueError, TypeError, InvalidSignature, x509.ExtensionNotFound):
        return False
