import pickle

import pytest

from eulynx_generation.transitions import counterexamples, scripts
from eulynx_generation.transitions.search import Product
from eulynx_oracle.light_signal.machines.light_signal import ORDER
from eulynx_oracle.light_signal.machines.mutants import mutants
from eulynx_oracle.light_signal.machines.stimuli import CONFIGURATIONS
from eulynx_selftest.mutants import cases, play_on_tables, scenarios, subject_of


def test_every_mutant_has_a_scenario_to_catch_it_or_a_reason():
    caught, excused = set(scripts.load().catches), set(counterexamples.load().indistinguishable)
    assert caught | excused == set(pickle.loads(pickle.dumps(cases())))
    assert not caught & excused


def test_every_transition_has_a_mutant_to_catch():
    catching = {row for places in scripts.load().catches.values() for _, row in places}
    assert catching == {row for planned in scripts.load().of.values() for row in planned}


@pytest.mark.parametrize(
    "name",
    ["6863-dropped", "6864-target", "7521-guard", "6893-effect-2", "7573-dropped", "6509-dropped", "8024-effect-1"],
)
def test_a_mutant_fails_the_machine_that_it_breaks(name):
    subject = subject_of(name)
    assert subject.problem is None
    assert subject.trials[0].failed == (mutants()[name].machine.requirement,)


@pytest.mark.parametrize("row", ["Eu.LS.6863", "Eu.LS.6864", "Eu.LS.7521", "Eu.LS.7573", "Eu.LS.6509", "Eu.LS.8024"])
def test_the_tables_themselves_pass_when_plugged_in(row):
    attempt = play_on_tables(CONFIGURATIONS[0], ORDER, scenarios(CONFIGURATIONS[0])[row])
    assert attempt.judgement.verdict == "pass", attempt.judgement.reason


def test_the_search_finds_a_witness_or_exhausts_the_graph():
    product = Product(CONFIGURATIONS[-1])
    assert " ".join(product.search(mutants()["7183-dropped"]).counterexample[-2:]) == "A1 MR"
    exhausted = product.search(mutants()["7978-dropped"])
    assert (exhausted.counterexample, exhausted.readings) == (None, {"L1"})
    assert "L1" in subject_of("7978-dropped").equivalent
