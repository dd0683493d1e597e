"""What was made for a light signal, where the device is no light signal."""

import json
import re
import sys
from collections import Counter

import pytest

from eulynx_model.profile.campaign import Load
from eulynx_model.profile.loading import dump_profile
from eulynx_model.record import Scenario
from eulynx_oracle.roll_up import conclude
from eulynx_reference.profiles import reference_profile
from eulynx_reports.views.html.live import LivePage, Standing
from eulynx_reports.views.html.live_bench import LiveBench
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.real import reference_device
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.configuring import ensure_configuration
from eulynx_runner.cli import main
from eulynx_runner.tools.console import console_on
from support.playing import applicable, changed
from support.records import bundle, record
from support.rigs import tool

INTERLOCKING = reference_profile("interlocking")


def typed_to(configuration, script, folder):
    with reference_device(configuration, method="spawn") as profile:
        (folder / "p.toml").write_text(dump_profile(profile))
        return tool("console", "--profile", folder / "p.toml", typed=script)


def test_the_console_plays_a_signal_toward_an_interlocking(tmp_path):
    script = "connect\nwait 1\nrig want-aspect proceed-60\nwait 1\nreport caution-60\nwait 1\nstatus\naspect stop\n"
    result = typed_to("interlocking", script, tmp_path)
    expected = (
        r"<- +Cd_Indicate_Signal_Aspect\('proceed-60'\)",
        r"-> +Msg_Indicated_Signal_Aspect\('proceed-60'\)",
        r"RaSTA up; \w+: it believes: ESTABLISHED, 'caution-60'",
    )
    assert re.search(".*".join(expected), result.stdout, re.DOTALL), result.stdout + result.stderr
    assert "line 8: there is no command 'aspect'" in result.stderr


def test_the_console_reads_a_points_status_and_commands_no_aspect(tmp_path):
    result = typed_to("point", "connect\nstatus\naspect stop\n", tmp_path)
    assert re.search(r"<- +Msg_Status\(.*, from .*PDI ESTABLISHED", result.stdout, re.DOTALL), result.stdout
    assert "line 3: there is no command 'aspect'" in result.stderr


def test_work_at_a_paused_interlocking_spoils_no_later_verdict():
    [failing], [good] = applicable(INTERLOCKING, "IL TR 330"), applicable(INTERLOCKING, "IL SD 1.1.1")

    async def work(bench):
        console = console_on(bench)
        for command in ("status", "connect", "rig enable", "wait 1", "rig want-aspect proceed-60", "rig disable"):
            await console.obey(command)

    with simulated_bench(INTERLOCKING, ["il-misses-loss-when-disconnected"]) as bench:
        bench.holds_at_a_fail = True
        assert (play(bench, failing).judgement.verdict, bench.held) == ("fail", True)
        bench.call(work(bench))
        bench.release()
        assert play(bench, good).judgement.verdict == "pass"


def test_a_chart_names_the_bench_as_the_signal(tmp_path):
    folder = bundle(tmp_path, ["IL SD 1.1.1"], ["il-no-version-check"], profile=INTERLOCKING)
    assert "<b>Signal</b><b>Interlocking</b><b>Rig</b>" in (folder / "report.html").read_text()
    drawings = [path.read_text() for path in (folder / "allure-results").glob("*.svg")]
    assert {tuple(re.findall(r'font-weight:bold">(\w+)<', svg)) for svg in drawings} == {
        ("Signal", "Interlocking", "Rig")
    }


def shown_during(scenario_id, profile):
    manifest, [attempt] = record([scenario_id], profile=profile)
    page, shown = LivePage(manifest), LiveBench("1")
    shown.begin(manifest.entries[0], profile)
    for event in attempt.events:
        if event.type in ("seen", "telegram", "link"):
            shown.take(event)
            yield shown.heads, page.parts(Standing(0, 1, Counter(), "", "", None, ["1"], []), shown)["signal"]


def test_the_live_page_draws_what_an_interlocking_believes():
    believed = {
        (heads[1].title, heads[1].name, heads[1].lamps) for heads, _ in shown_during("IL SD 1.1.1", INTERLOCKING)
    }
    assert ("Believed", "stop", ("red",)) in believed


def test_the_live_page_draws_no_signal_head_for_a_point():
    parts = [part for _, part in shown_during("EL OT 1", reference_profile("point"))]
    assert any("RaSTA up" in part for part in parts)
    assert not any("<svg" in part for part in parts)


@pytest.mark.parametrize("kind", ["point", "interlocking"])
def test_explore_refuses_them(kind, capsys):
    assert main(["explore", "--configuration", kind, "--simulated"]) == 2
    assert f"this profile is of the kind {kind}" in capsys.readouterr().err


def played(profile, *steps):
    scenario = Scenario(id="OWN 1", title="", suite="user", feature="", heading="", requirements=(), steps=steps)
    with simulated_bench(profile) as bench:
        return play(bench, scenario)


@pytest.mark.parametrize(
    "step",
    [
        "When the interlocking commands the night luminosity",
        "When the interlocking commands the most restrictive aspect",
        "When the interlocking sends a command for an undefined luminosity",
        "When the interlocking sends a luminosity command with a length of 45",
    ],
)
def test_a_signals_step_sends_nothing_to_another_element(step):
    attempt = played(reference_profile("level-crossing"), "Given the element is operational", step)
    assert (attempt.judgement.verdict, attempt.ruling.reason[:20]) == ("not-run", "needs a light signal")
    sent = [event.data for event in attempt.events if event.type == "telegram" and not event.from_device]
    assert all(0x21 <= data[1] <= 0x2B for data in sent)


@pytest.mark.parametrize("step", ["Then the signal sends nothing else", 'Then the signal reports "stop"'])
def test_a_signals_step_fails_no_interlocking(step):
    attempt = played(INTERLOCKING, "Given the connection has been brought to ESTABLISHED", step)
    assert attempt.judgement.verdict == "not-run"


def test_an_interlocking_is_loaded_without_being_asked_for_a_checksum(tmp_path):
    load = Load(by="command", command=(sys.executable, "-c", f"open({str(tmp_path / 'loaded')!r}, 'x')"))
    with simulated_bench(INTERLOCKING.model_copy(update={"load": load})) as bench:
        ensure_configuration(bench)
    assert (tmp_path / "loaded").exists()


def test_an_element_of_version_1_is_offered_no_lower_one():
    assert len(applicable("point", "PDI TR 257")) == 2
    [only] = applicable(changed(reference_profile("point"), sci={"pdi_version": 1}), "PDI TR 257")
    assert only.id == "PDI TR 257/higher"


def test_an_interlocking_passes_only_the_values_that_it_has_sent():
    verdicts = {row.id: row.verdict for row in conclude(*record(["IL LS 2.1.1"], profile=INTERLOCKING)).requirements}
    assert (verdicts["Eu.SCI-LS.PDI.365"], verdicts["Eu.SCI-LS.PDI.307"]) == ("pass", "not-run")


@pytest.mark.parametrize("with_profile", [True, False])
def test_check_of_a_points_traffic_blames_the_sender_of_a_wrong_name(with_profile, tmp_path):
    point = reference_profile("point")
    run = bundle(tmp_path / "run", ["EL OT 2"], profile=point)
    (tmp_path / "p.toml").write_text(dump_profile(point))
    profile = ["--profile", str(tmp_path / "p.toml")] * with_profile
    main(["check", str(run / "traffic.pcapng"), *profile, "--out", str(tmp_path / "out")])
    verdicts = json.loads((tmp_path / "out" / "verdicts.json").read_text())
    assert not [row["id"] for row in verdicts["requirements"] if "LS" in row["id"]]
    if with_profile:
        assert [end["role"] for end in verdicts["connections"][0]["ends"] if end["at_fault"]] == ["interlocking"]
