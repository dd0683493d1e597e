import argparse
import tomllib

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization

from eulynx_model.errors import UsageError
from eulynx_model.profile.smi import Security
from eulynx_runner.commands import certificates as command
from eulynx_transport.certificates import make_credentials
from eulynx_transport.opcua import certificates


def run(*words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.main(parser.parse_args(map(str, words)))


def test_the_command_prints_a_section_that_names_what_it_made(tmp_path, capsys):
    assert run(tmp_path / "new", "--device-host", "192.0.2.7") == 0
    printed = capsys.readouterr().out
    section = printed[printed.index("[smi.security]") :].partition("\n\n")[0]
    security = Security(**tomllib.loads(section)["smi"]["security"])
    mdm, device = map(certificates.load_certificate, (security.certificate, security.device_certificate))
    assert certificates.load_key(security.key).public_key() == mdm.public_key()
    assert certificates.application_uri(mdm) == "urn:eulynx-conformance:mdm" and certificates.is_in_date(mdm)
    names = device.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    assert {"192.0.2.7", "127.0.0.1"} <= set(map(str, names.get_values_for_type(x509.IPAddress)))
    assert security.key.stat().st_mode & 0o077 == 0 and "PRIVATE" not in printed


def test_nothing_is_written_if_one_file_exists(tmp_path):
    (tmp_path / "device.key.pem").write_text("precious")
    with pytest.raises(UsageError, match="never overwritten"):
        run(tmp_path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["precious"]


def test_nothing_is_written_for_a_bad_host(tmp_path):
    with pytest.raises(UsageError, match="'a b' is neither"):
        run(tmp_path, "--device-host", "a b")
    assert not any(tmp_path.iterdir())


def test_der_is_read_and_a_wrong_file_names_its_cause(tmp_path):
    files, other = make_credentials(tmp_path, "mdm"), tmp_path / "other"
    certificate, key = certificates.load_certificate(files.certificate), certificates.load_key(files.key)
    with pytest.raises(UsageError, match="cannot read"):
        certificates.load_key(other)
    other.write_bytes(certificates.der(certificate))
    assert certificates.load_certificate(other) == certificate
    with pytest.raises(UsageError, match="not a private key"):
        certificates.load_key(files.certificate)
    with pytest.raises(UsageError, match=r"not an X\.509 certificate"):
        certificates.load_certificate(files.key)
    locked = serialization.BestAvailableEncryption(b"secret")
    other.write_bytes(key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, locked))
    with pytest.raises(UsageError, match="protected by a password"):
        certificates.load_key(other)
