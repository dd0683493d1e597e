"""The live page: what it draws of a run, and whom it answers."""

import json
from contextlib import closing
from http.client import HTTPConnection

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.events import Link, Seen, Step, Telegram
from eulynx_model.rig import View
from eulynx_oracle.roll_up import scenario_verdict
from eulynx_reference.profiles import reference_profile
from eulynx_reports.record.folder import append_attempt, claim
from eulynx_reports.views.html.live_bench import LiveBench
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.live.board import Board
from eulynx_runner.live.feed import Began, Ended, Feed, FeedReader, Finished
from eulynx_runner.live.server import listen, live_page
from support.records import CONFIGURATION, FAULT, HOSTILE, hostile, record


@pytest.fixture(scope="module")
def failed():
    return record(["LS SD 2.1.4"], [FAULT])


def test_the_feed_gives_the_three_heads_as_they_were(failed, tmp_path):
    [entry], profile = failed[0].entries, reference_profile(CONFIGURATION)
    with simulated_bench(profile, [FAULT]) as bench, closing(Feed(tmp_path, bench)):
        play(bench, entry.scenario)
    shown, heads = LiveBench("1"), set()
    shown.begin(entry, profile)
    for _, message in FeedReader(tmp_path).news():
        if message.type != "left":
            shown.take(message)
            heads.add((*(head.name for head in shown.heads), *shown.broken))
    assert ("proceed-60", "caution-60", "proceed-60", "green") in heads  # the report is late
    assert ("proceed-60", "caution-60", "caution-60", "green") in heads
    assert ([head.name for head in shown.heads], shown.broken) == (["", "stop", ""], set())
    assert shown.steps_begun == len(entry.scenario.steps)


def test_a_failure_comes_with_its_chart_and_no_text_becomes_markup(failed, tmp_path):
    manifest, [attempt] = hostile(*failed)
    [entry] = manifest.entries
    claim(tmp_path)
    offset = [append_attempt(tmp_path, attempt) for _ in range(2)][1]
    board, failure = Board(manifest, manifest.entries, tmp_path), scenario_verdict(manifest, entry, [attempt])
    for message in (
        Began(scenario=entry.scenario.id, configuration=entry.configuration),
        Step(t=1, kind="given", keyword="Given", text=HOSTILE),
        Link(t=1, up=False, by="device", detail=HOSTILE),
        Seen(t=1, view=View(lamps=(HOSTILE,), flashing=("<i>",), outputs={HOSTILE: HOSTILE})),
        Telegram(t=1, direction="received", data=HOSTILE.encode()),
        Finished(verdict="fail", seconds=1, final=True, failure=failure, offset=offset),
        Ended(result="failed"),
    ):
        board.take("1", message)
    state, drawn = board.state(HOSTILE), board.failure(0)
    assert (state["failures"], state["ended"]) == (1, True)
    assert "1<small> of 1" in state["parts"]["progress"]
    assert "expected the report within 800 ms" in drawn["chart"]
    assert all("&lt;script&gt;" in state["parts"][part] for part in ("signal", "scenario", "recent", "traffic"))
    everything = "".join([*state["parts"].values(), *drawn.values(), board.page.frame().partition("<script>//")[0]])
    assert not any(text in everything for text in ("<script", "<img", "\x1b", "\u202e"))


def test_a_port_that_is_taken_is_refused_before_anything_runs():
    with listen(0) as taken, pytest.raises(UsageError, match="choose another port"):
        listen(taken.getsockname()[1])
    with pytest.raises(UsageError, match="--live 70000"):
        listen(70000)


def test_the_page_is_served_to_this_computer_and_takes_no_orders(failed, tmp_path, capsys):
    with live_page(listen(0), failed[0], failed[0].entries, tmp_path):
        address = capsys.readouterr().out.split("/")[2]

        def ask(path, method="GET", **headers):
            with closing(HTTPConnection(address, timeout=60)) as connection:
                connection.request(method, path, headers=headers)
                answer = connection.getresponse()
                return answer.status, answer.read().decode()

        assert address.startswith("127.0.0.1:")
        assert "default-src 'none'" in ask("/")[1]
        assert "0<small> of 1" in json.loads(ask("/state/")[1])["parts"]["progress"]
        refused = [ask("/", Host="elsewhere.example"), ask("/", "POST"), ask("/failure/0"), ask("/../run.json")]
        assert [status for status, _ in refused] == [403, 501, 404, 404]
