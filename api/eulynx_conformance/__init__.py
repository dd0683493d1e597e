"""The Python API of eulynx-conformance. `docs/api.md` describes it.

These names, and those of `eulynx_conformance.scapy`, keep working in every later release. All else is internal.
"""

from eulynx_codecs import rasta, sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_fixtures.bench import Bench
from eulynx_fixtures.rigs.base import Rig, RigObserver
from eulynx_model.base import Record
from eulynx_model.errors import BenchError, ConformanceError, LacksMeansError, UsageError
from eulynx_model.events import Seen
from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile
from eulynx_model.record import Attempt, RigRecord, Scenario
from eulynx_model.rig import Action, Capability, RigDone, RigInfo, RigRequest, View
from eulynx_model.verdicts import Verdict
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.real import real_bench, reference_device
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.features.reading import suite_scenarios
from eulynx_steps.phrases import perform, phrase

__all__ = [
    "Action",
    "Attempt",
    "Bench",
    "BenchError",
    "Capability",
    "ConformanceError",
    "LacksMeansError",
    "Profile",
    "Record",
    "Rig",
    "RigDone",
    "RigInfo",
    "RigObserver",
    "RigRecord",
    "RigRequest",
    "Scenario",
    "Seen",
    "SignalVector",
    "UsageError",
    "Verdict",
    "View",
    "load_profile",
    "perform",
    "phrase",
    "play",
    "rasta",
    "real_bench",
    "reference_device",
    "sci",
    "simulated_bench",
    "suite_scenarios",
]
