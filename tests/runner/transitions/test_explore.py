from itertools import islice

import pytest

from eulynx_generation.transitions.walk import possible_acts, walk
from eulynx_model.rig import Capability
from eulynx_oracle.light_signal.machines.stimuli import ModelInput
from eulynx_reference.profiles import CONFIGURATIONS, reference_profile
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.cli import main
from eulynx_runner.features.reading import read_feature
from eulynx_runner.tools.exploring import explore

PROFILE = reference_profile(CONFIGURATIONS[0])


@pytest.mark.parametrize(
    ("seed", "configuration"), list(enumerate([*CONFIGURATIONS, f"{CONFIGURATIONS[0]}-energised"]))
)
def test_the_reference_and_the_tables_agree(seed, configuration):
    complaints = []
    with simulated_bench(configuration) as bench:
        tour = explore(bench, seed, 45, complaints.append)
    assert complaints == []
    assert tour.stimuli > 60
    assert len(tour.untaken) < tour.reachable / 2


def test_the_seed_decides_the_walk():
    def steps(seed):
        return [each.steps for each in islice(walk(PROFILE, possible_acts(PROFILE, list(Capability)), seed), 3)]

    assert steps(1) == steps(1) != steps(2)


def test_it_keeps_to_what_the_rig_can_do_and_undo():
    acts = possible_acts(PROFILE, [Capability.LAMP_FAULT, Capability.LUMINOSITY_FAULT, Capability.FALLBACK])
    assert ModelInput.BREAK_1 in acts
    assert acts.isdisjoint({ModelInput.RESET, ModelInput.POWER_OFF, ModelInput.FALLBACK, ModelInput.BREAK_DAY})


def test_a_failure_is_written_out_and_fails_again(tmp_path, capsys):
    command = ["explore", "--simulated", "--fault", "ignores-commands", "--seed", "3", "--out", str(tmp_path)]
    assert main(command) == main(command) == 1
    assert "--features" in capsys.readouterr().out
    assert len(list(tmp_path.glob("*.feature"))) == len(list(tmp_path.glob("*.txt"))) == 2
    [scenario] = read_feature(tmp_path, "walk-3-1.feature", "user", "user")
    for faults, verdict in ((["ignores-commands"], "fail"), ([], "pass")):
        with simulated_bench(PROFILE, faults) as bench:
            assert play(bench, scenario).judgement.verdict == verdict


def test_a_walk_that_passes_leaves_nothing(tmp_path, capsys):
    assert main(["explore", "--simulated", "--minutes", "0.01", "--out", str(tmp_path / "walks")]) == 0
    assert "1 of 1 scenarios passed" in capsys.readouterr().out
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--minutes", "0"], "--minutes"),
        (["--minutes", "nan"], "--minutes"),
        (["--profile", "device.toml", "--simulated"], "cannot go with --profile"),
        (["--profile", "missing.toml"], "missing.toml"),
        (["--simulated", "--fault", "no-such-fault"], "no-such-fault"),
        (["--simulated", "--configuration", f"{CONFIGURATIONS[0]}-balise"], "optics"),
        (["--out", __file__], "not a folder"),
    ],
)
def test_wrong_usage_names_its_cause(arguments, cause, capsys):
    assert main(["explore", *arguments]) == 2
    assert cause in capsys.readouterr().err
