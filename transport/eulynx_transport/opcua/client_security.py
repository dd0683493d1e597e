"""Whom the OPC UA client trusts, and how it proves who it is."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from asyncua import ua
from asyncua.common.utils import ServiceError
from asyncua.crypto import security_policies
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric import rsa

from eulynx_model.errors import UsageError
from eulynx_model.profile.smi import Security
from eulynx_transport.opcua import certificates
from eulynx_transport.opcua.client_channel import ChannelClient


@dataclass(frozen=True)
class ClientSecurity:
    """One policy and mode. The channel is encrypted for `server` alone, so no other holder of a key can answer."""

    policy: str
    mode: str
    certificate: x509.Certificate
    key: rsa.RSAPrivateKey
    server: x509.Certificate
    issuers: tuple[x509.Certificate, ...] = ()
    """Those of our certificate. They are sent with it, for a server that knows only the root."""

    @classmethod
    def load(cls, security: Security) -> Self | None:
        """Loads the files, or returns None for the policy `None`.

        Checking a key takes a while, so this is not for the loop. Raises UsageError.
        """
        if security.policy == "None":
            return None
        if not (security.certificate and security.key and security.device_certificate):
            raise UsageError(
                "[smi.security] needs certificate, key and device_certificate; `eulynx-conformance certificates` "
                "makes some for tests"
            )
        own, key = _usable(security.certificate), certificates.load_key(security.key)
        if key.public_key() != own.public_key():
            raise UsageError(f"{security.key} is not the key of {security.certificate}")
        issuers = tuple(certificates.load_chain(security.certificate)[1:])
        return cls(security.policy, security.mode, own, key, _usable(security.device_certificate), issuers)

    def apply(self, client: ChannelClient) -> None:
        """Does what `Client.set_security` does, without reading the files again for each connection."""
        policy = getattr(security_policies, f"SecurityPolicy{self.policy}")
        client.application_uri = certificates.application_uri(self.certificate)
        client.security_policy = policy(self.server, self.certificate, self.key, ua.MessageSecurityMode[self.mode])
        client.identity = self.certificate, self.key, list(self.issuers)
        if self.issuers:  # asyncua would send them for the channel, but not for the session
            own, cryptography = certificates.der(self.certificate), client.security_policy.asymmetric_cryptography
            client.security_policy.host_certificate = chain = own + b"".join(map(certificates.der, self.issuers))
            cryptography.Verifier = _ChainVerifier(cryptography.Verifier, chain, own)
        client.uaclient.set_security(client.security_policy)
        client.certificate_validator = self._validate

    async def _validate(self, certificate: x509.Certificate, description: ua.ApplicationDescription) -> None:
        if description.ApplicationUri != certificates.application_uri(self.server):
            raise ServiceError(ua.StatusCodes.BadCertificateUriInvalid)


@dataclass(frozen=True)
class _ChainVerifier:
    """Takes the server's signature of our whole chain, or of our certificate alone (OPC 10000-4, 5.6.2)."""

    verifier: Any
    chain: bytes
    own: bytes

    def signature_size(self) -> int:
        return int(self.verifier.signature_size())

    def verify(self, data: bytes, signature: bytes) -> None:
        try:
            self.verifier.verify(data, signature)
        except InvalidSignature:
            if not data.startswith(self.chain):
                raise
            self.verifier.verify(self.own + data.removeprefix(self.chain), signature)


def _usable(path: Path) -> x509.Certificate:
    certificate = certificates.load_certificate(path)
    if not certificates.is_in_date(certificate):
        since, until = certificate.not_valid_before_utc, certificate.not_valid_after_utc
        raise UsageError(f"{path} is valid only from {since:%Y-%m-%d %H:%M} to {until:%Y-%m-%d %H:%M} UTC")
    if not isinstance(certificate.public_key(), rsa.RSAPublicKey):
        raise UsageError(f"{path} is not for an RSA key, which the OPC UA security policies need")
    certificates.application_uri(certificate)
    return certificate
