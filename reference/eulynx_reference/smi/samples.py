"""The `[smi]` section of the reference configurations, and the data files and test certificates that it names."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.smi import Item, ItemVersion, Security, Smi
from eulynx_reference.checksum import pdi_checksum
from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_reference.smi.data import Settings, Transfer
from eulynx_reference.smi.installer import configured, enters_checksum, safety_data

MDM_CONFIGURATION = f"{DEFAULT_CONFIGURATION}-mdm"
SMI_CONFIGURATION = f"{DEFAULT_CONFIGURATION}-smi"
_TIMERS = {"smi_connection_s": 2.0, "response_mdm_s": 2.0, "data_transmission_s": 3.0, "data_installation_s": 1.5}
"""For `[timers]`: short, yet safe on a loaded machine."""

_CLAIMS = ("async_preload", "works_in_fallback", "sdi")
_OVERRUN_S = 4.5
_RECONNECT_S = 2.0
_SDI_LAG_S = 1.0


@dataclass(frozen=True)
class _Sample:
    name: str
    kind: Literal["configuration", "engineering", "firmware"]
    size: int
    safety_relevant: bool = True
    uses_checksum: bool = True
    sets_luminosity: bool = False
    has_slow_version: bool = False

    def settings(self, role: str, profile: Profile) -> Settings:
        if role == "slow":
            return Settings(installation_s=profile.timers.data_installation_s + _OVERRUN_S)
        if self.sets_luminosity and role == "different" and not profile.is_generic:
            return Settings(default_luminosity=profile.signal.other_luminosity)
        return Settings()

    def content(self, role: str, profile: Profile) -> bytes:
        line = f"{self.name} {_VERSIONS[role]}\n".encode()
        return self.settings(role, profile).encode() + line * (self.size // len(line))


_VERSIONS = {"baseline": "1.0", "different": "2.0", "slow": "3.0-slow"}
_SAMPLES = (
    _Sample("SignalConfiguration", "configuration", 2_000, sets_luminosity=True, has_slow_version=True),
    _Sample("DiagnosticConfiguration", "configuration", 1_000, safety_relevant=False, uses_checksum=False),
    _Sample("EngineeringData", "engineering", 10_000),
    _Sample("Firmware", "firmware", 200_000),  # several chunks
)


def with_smi(profile: Profile, mdm_used: bool) -> Profile:
    """Returns the profile with an `[smi]` section and its timers.

    Addresses and files are placeholders until `with_sample_files`.
    """
    profile = profile.model_copy(update={"timers": profile.timers.model_copy(update=_TIMERS)})
    section = _section(profile, mdm_used, Path("smi"), "127.0.0.1:4840", "127.0.0.1:4841")
    return profile.model_copy(update={"smi": section})


def with_sample_files(profile: Profile, folder: Path, endpoint: str, listen: str) -> Profile:
    """Returns the profile with these addresses, and the reference's own data and certificates, written to `folder`.

    Of its `[smi]` section only the claims stay, so no file or address of another device is touched. Raises UsageError.
    """
    claims = {key: getattr(profile.smi, key) for key in _CLAIMS}
    section = _section(profile, profile.mdm_used, folder, endpoint, listen).model_copy(update=claims)
    profile = profile.model_copy(update={"smi": section})
    _write_files(profile)
    return profile


def _section(profile: Profile, mdm_used: bool, folder: Path, endpoint: str, listen: str) -> Smi:
    return Smi(
        mdm_used=mdm_used,
        endpoint=f"opc.tcp://{endpoint}",
        listen=listen,
        security=Security(
            certificate=folder / "mdm.pem", key=folder / "mdm.key.pem", device_certificate=folder / "device.pem"
        ),
        allow_activation=True,
        async_preload=True,
        works_in_fallback=True,
        sdi=not profile.is_generic,
        sdi_lag_s=_SDI_LAG_S,
        reconnect_s=_RECONNECT_S,
        items=tuple(_item(sample, profile, folder) for sample in _SAMPLES),
    )


def _write_files(profile: Profile) -> None:
    """Writes the data files and certificates. Certificates from an earlier start stay."""
    from eulynx_transport.certificates import make_credentials

    assert profile.smi is not None
    samples = {sample.name: sample for sample in _SAMPLES}
    for item in profile.smi.items:
        for role in _VERSIONS:
            if version := getattr(item, role):
                _write(version.file, samples[item.name].content(role, profile))
    for certificate in (profile.smi.security.certificate, profile.smi.security.device_certificate):
        if certificate and not certificate.exists():
            make_credentials(certificate.parent, certificate.stem)


def device_key(certificate: Path) -> Path:
    """Returns the path of the device's key.

    A profile holds no secret of the device, so the reference looks for its key beside its certificate.
    """
    return certificate.with_suffix(".key.pem")


def _item(sample: _Sample, profile: Profile, folder: Path) -> Item:
    operational_id, signal = profile.sci.operational_id, profile.signal

    def version(role: str) -> ItemVersion:
        file = folder / f"{sample.name}-{_VERSIONS[role]}.dat"
        return ItemVersion(file=file, version=_VERSIONS[role], pdi_checksum=pdi_checksum(operational_id, signal))

    def other(role: str) -> ItemVersion:
        data = Transfer(sample.content(role, profile)).finish(_VERSIONS[role])
        covered = [(item, data)] if enters_checksum(item) else []
        checksum = pdi_checksum(operational_id, configured(signal, [(item, data)]), safety_data(covered))
        effect = {"pdi_checksum": checksum, "default_luminosity": data.settings.default_luminosity}
        return version(role).model_copy(update=effect)

    item = Item(
        name=sample.name,
        kind=sample.kind,
        safety_relevant=sample.safety_relevant,
        uses_checksum=sample.uses_checksum,
        reboots=sample.kind == "firmware",
        baseline=version("baseline"),
        different=version("different"),
    )
    slow = other("slow") if sample.has_slow_version else None
    return item.model_copy(update={"different": other("different"), "slow": slow})


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
