"""The Ed25519 signature over `SHA256SUMS`: 64 raw bytes, as `openssl pkeyutl -rawin` makes and checks them."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from eulynx_model.errors import UsageError
from eulynx_model.profile.documents import read_text
from eulynx_reports.record.seal import SIGNATURE, SIGNER, SUMS


def make_key(path: Path, passphrase: str = "") -> tuple[Path, Ed25519PublicKey]:
    """Writes the private key to `path`, for its owner alone, and the public key beside it."""
    public = path.with_name(f"{path.name}.pub")
    for target in (path, public):
        if target.exists() or target.is_symlink():
            raise UsageError(f"{target} exists, and a key is never overwritten; choose another name")
    key = Ed25519PrivateKey.generate()
    lock = serialization.BestAvailableEncryption(passphrase.encode()) if passphrase else serialization.NoEncryption()
    try:
        with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, lock))
        public.write_bytes(_pem(key.public_key()))
    except OSError as error:
        raise UsageError(f"cannot write {error.filename}: {error.strerror}") from None
    return public, key.public_key()


def read_private_key(path: Path, ask_passphrase: Callable[[], str]) -> Ed25519PrivateKey:
    text = read_text(path).strip().encode()
    if b"PRIVATE KEY" not in text:
        raise UsageError(f"{path} is no private key in PEM; `eulynx-conformance keygen` makes one")
    load = serialization.load_ssh_private_key if b"OPENSSH" in text else serialization.load_pem_private_key
    key: object
    try:
        try:
            key = load(text + b"\n", None)
        except TypeError:  # it is encrypted
            key = load(text + b"\n", ask_passphrase().encode())
    except (TypeError, ValueError, UnsupportedAlgorithm):
        raise UsageError(f"{path} cannot be read: it is damaged, or the passphrase is wrong") from None
    if not isinstance(key, Ed25519PrivateKey):
        raise UsageError(f"{path} is not an Ed25519 key; `eulynx-conformance keygen` makes one")
    return key


def read_public_key(path: Path) -> Ed25519PublicKey:
    """Reads a public key in PEM, or as a line of OpenSSH's."""
    text = read_text(path).strip().encode()
    if b"PRIVATE KEY" in text:
        raise UsageError(f"{path} is a private key; give the public one, which `keygen` wrote beside it as .pub")
    try:
        key = (serialization.load_ssh_public_key if text.startswith(b"ssh-") else serialization.load_pem_public_key)(
            text
        )
    except (ValueError, UnsupportedAlgorithm):
        raise UsageError(f"{path} is no public key in PEM or OpenSSH format") from None
    if not isinstance(key, Ed25519PublicKey):
        raise UsageError(f"{path} is not an Ed25519 key")
    return key


def sign(folder: Path, key: Ed25519PrivateKey) -> None:
    """Signs the seal.

    The public key goes into the bundle too. It says which key to ask the signer for, and is no ground for trust.
    """
    signature = key.sign((folder / SUMS).read_bytes())
    (folder / SIGNER).write_bytes(_pem(key.public_key()))
    (folder / SIGNATURE).write_bytes(signature)


def is_signed_by(key: Ed25519PublicKey, sums: bytes, signature: bytes) -> bool:
    try:
        key.verify(signature, sums)
    except InvalidSignature:
        return False
    return True


def fingerprint(key: Ed25519PublicKey) -> str:
    return hashlib.sha256(key.public_bytes_raw()).hexdigest()


def _pem(key: Ed25519PublicKey) -> bytes:
    return key.public_bytes(serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo)
