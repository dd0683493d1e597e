"""Whom an OPC UA server lets in."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from asyncua import Server, ua
from asyncua.common.utils import ServiceError
from asyncua.crypto.permission_rules import User, UserRole
from asyncua.server.user_managers import UserManager

from eulynx_model.errors import UsageError
from eulynx_transport.certificates import Credentials
from eulynx_transport.opcua import certificates


@dataclass(frozen=True)
class ServerSecurity:
    """One security policy and mode, named as in the profile, with the server's own files and the clients it trusts."""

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
        self._trusted = {
            certificates.der(certificate): certificate for certificate in map(certificates.load_certificate, trusted)
        }

    def get_user(self, iserver: Any, username: Any = None, password: Any = None, certificate: Any = None) -> User:
        if not certificate:
            raise ServiceError(ua.StatusCodes.BadSecurityPolicyRejected)
        known = self._trusted.get(bytes(certificate))
        if known is None:
            raise ServiceError(ua.StatusCodes.BadCertificateUntrusted)
        if not certificates.is_in_date(known):
            raise ServiceError(ua.StatusCodes.BadCertificateTimeInvalid)
        return User(role=UserRole.User)
