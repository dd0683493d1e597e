"""What a test engineer does on the first day, from the command line, with the reference standing in for the device."""

import json
import re
import subprocess
import tomllib
import urllib.request
import warnings
from pathlib import Path

import jsonschema
import pytest

from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_oracle.conditions import skip_reason_for
from eulynx_reference.profiles import reference_profile
from eulynx_reports.record.folder import read_attempts
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.real import reference_device
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.cli import main
from eulynx_runner.features.reading import suite_scenarios
from eulynx_runner.tools.schema import key_tables, profile_schema, schema_text
from support.program import PROGRAM
from support.rigs import BASE, run_until_decided, scenarios_in, tool, with_rigs

DOCS = Path(__file__).parents[2] / "docs"
NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@pytest.fixture(scope="module")
def device():
    with reference_device(BASE, method="spawn") as profile:
        yield profile


def saved(profile, folder):
    (folder / "profile.toml").write_text(dump_profile(profile))
    return folder / "profile.toml"


def view_of(device):
    with NO_PROXY.open(f"{device.rigs[0].url}/observations") as stream:
        return json.loads(stream.readline())["view"]


def test_init_writes_a_profile_that_loads_and_never_overwrites(tmp_path, capsys):
    path = tmp_path / "new" / "n1.toml"
    assert main(["init", str(path)]) == 0
    text = path.read_text()
    schema = json.loads((path.parent / text.split()[1]).read_text())
    everything = re.sub(r"^# (\[|[\w.]+ = )(?!\"aspects)", r"\1", text, flags=re.MULTILINE)
    for version, rigs in ((text, 0), (everything, 4)):
        jsonschema.validate(tomllib.loads(version), schema)
        path.write_text(version)
        assert len(make_rigs(load_profile(path))) == rigs
    assert main(["init", str(path)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert path.read_text() == everything


def test_the_schema_generates_without_warnings_and_catches_misspellings():
    with warnings.catch_warnings(action="error"):
        schema = profile_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    document = tomllib.loads(dump_profile(reference_profile(f"{BASE}-outputs-two-smi-tls")))
    jsonschema.validate(document, schema)
    with pytest.raises(jsonschema.ValidationError, match="'pol_s' was unexpected"):
        jsonschema.validate(document | {"rigs": [{"kind": "modbus", "address": "a:1", "pol_s": 1}]}, schema)


def test_the_documents_follow_the_model():
    remedy = "run `make docs-profile`"
    assert (DOCS / "schemas" / "profile.json").read_text() == schema_text(), remedy
    assert (DOCS / "profile.md").read_text().endswith(key_tables()), remedy


def test_the_examples_of_rigs_are_valid(tmp_path):
    main(["init", str(path := tmp_path / "profile.toml")])
    template = path.read_text()
    examples = re.findall(r"```toml\n(\[\[rigs\]\].*?)```", (DOCS / "rigs.md").read_text(), re.DOTALL)
    assert len(examples) >= 4
    for example in examples:
        path.write_text(template + example)
        assert make_rigs(load_profile(path))


def test_console_from_a_pipe(device, tmp_path):
    script = "\ufeff# a script\r\nconnect\r\naspect PROCEED-60\r\nrig break-lamp green\r\nwait 1\r\n"
    result = tool(
        "console", "--profile", saved(device, tmp_path), typed=script + "send 309900\nasepct\nluminosity night\n"
    )
    expected = (
        r"-> +Cd_Indicate_Signal_Aspect\('proceed-60'\)",
        r"<- +Msg_Indicated_Signal_Aspect\('proceed-60'\)",
        r"<- +Msg_Indicated_Signal_Aspect\('caution-60'\)",
        r"message type 0x0099 is not defined",
        r"<- +Msg_Reset_PDI",
        r"rig +the repair of all faults",
    )
    assert re.search(".*".join(expected), result.stdout, re.DOTALL), result.stdout + result.stderr
    assert "Cd_Set_Luminosity" not in result.stdout
    assert result.stderr == "error: line 7: there is no command 'asepct'; did you mean aspect?\n"
    assert result.returncode == 2


def test_a_console_that_is_terminated_leaves_no_fault(device, tmp_path):
    command = [*PROGRAM, "console", "--profile", saved(device, tmp_path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as console:
        print("connect\nrig break-lamp red", file=console.stdin, flush=True)
        assert any("the failure of the lamp red" in line for line in console.stdout)
        assert any(view_of(device)["lamps"] == [] for _ in range(1000))  # the line comes before the rig has acted
        console.terminate()
        assert "the repair of all faults" in console.stdout.read()
    assert console.returncode == 3
    assert view_of(device)["lamps"] == ["red"]


def test_doctor_and_a_run_over_tls(tmp_path):
    with reference_device(f"{BASE}-tls", method="spawn") as profile:
        doctor = tool("doctor", "--profile", path := saved(profile, tmp_path))
        assert (doctor.returncode, "over TLS" in doctor.stdout) == (0, True), doctor.stdout + doctor.stderr
        verdicts = run_until_decided(tmp_path / "out", [path], "LS SD 2.1.4")
    assert [verdict["verdict"] for verdict in verdicts.values()] == ["pass"]


def operate(device, folder, *, lie=False):
    """Runs one scenario with a person who looks and switches by way of the reference's own rig."""
    profile = with_rigs(device, {"kind": "human", "can": ["see-lamps", "see-luminosity", "lamp-fault"]})
    command = [*PROGRAM, "run", "--profile", saved(profile, folder), "--select", "LS SD 2.1.4", "--out", folder / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as run:
        said = ""
        while character := run.stdout.read(1):
            said = "" if character == "\n" else said + character
            if not (said.startswith(">>>") and said.endswith(("Enter ", "? "))):
                continue
            view, answer, lamp = view_of(device), "", re.search(r"Break the lamp (\S+)", said)
            if "Which lamps" in said:
                answer = "red" if lie and "yellow" in view["lamps"] else " ".join(view["lamps"]) or "none"
            elif "which luminosity" in said:
                answer = view["luminosity"]
            else:
                action = {"action": "break-lamp", "target": lamp[1]} if lamp else {"action": "clear"}
                NO_PROXY.open(f"{device.rigs[0].url}/actions", json.dumps(action).encode()).close()
            print(answer, file=run.stdin, flush=True)
    return scenarios_in(folder / "out")["LS SD 2.1.4"], list(read_attempts(folder / "out"))[-1]


def test_a_scripted_operator_shows_states_and_proves_no_deadline(device, tmp_path):
    scenario, attempt = operate(device, tmp_path)
    assert scenario["verdict"] == "not-run", scenario["reason"]
    shown = [finding for finding in attempt.judgement.findings if "to show 'caution-60'" in finding.expected]
    assert [(each.verdict, each.remarks) for each in shown] == [("pass", ("what was shown is a person's observation",))]
    assert {finding.requirements for finding in attempt.judgement.findings if finding.verdict != "pass"} == {
        ("Eu.LS.734",)
    }
    assert all(event.by_human for event in attempt.events if event.type == "seen")
    assert not any(finding.measurement for finding in attempt.judgement.findings)


def test_what_the_operator_sees_can_fail_the_device(device, tmp_path):
    scenario, _ = operate(device, tmp_path, lie=True)
    assert scenario["verdict"] == "fail"
    assert "it showed 'stop' (red)" in scenario["reason"]


def test_the_end_of_input_stops_a_run_that_needs_an_operator(device, tmp_path):
    path = saved(with_rigs(device, {"kind": "human", "can": ["see-lamps"]}), tmp_path)
    result = tool("run", "--profile", path, "--select", "LS SD 2.1", "--out", tmp_path / "out")
    assert (result.returncode, result.stdout.count(">>>")) == (3, 1)
    assert "the input has ended" in result.stdout


def test_with_no_rig_the_wire_is_judged_and_the_rest_says_what_it_needs():
    scenarios = [suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.id.startswith("LS SD")]
    with simulated_bench(BASE, with_rig=False) as bench:
        judged = {s.id: play(bench, s).judgement for s in scenarios if not skip_reason_for(s.conditions, bench.profile)}
    assert all(each.verdict == "pass" or "needs a rig that" in each.reason for each in judged.values())
    assert "needs a rig that breaks lamps" in judged["LS SD 2.1.4"].reason
    assert judged["LS SD 2.1.1"].verdict == "not-run"
    assert any(
        finding.verdict == "pass" and "a report of" in finding.expected for finding in judged["LS SD 2.1.1"].findings
    )
    with simulated_bench(BASE, ["ignores-commands"], with_rig=False) as bench:
        assert (
            play(bench, next(scenario for scenario in scenarios if scenario.id == "LS SD 2.1.1")).judgement.verdict
            == "fail"
        )
