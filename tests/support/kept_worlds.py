"""Worlds that once failed a sound device, kept whole: a seed draws another one when a scenario or variation is added.

`python tests/support/kept_worlds.py KIND SEED NAME` keeps what a seed draws today.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter

from eulynx_oracle.roll_up import decisive
from eulynx_selftest.worlds import World, attempts_in, draw_world

FOLDER = Path(__file__).with_suffix("")
NAMES = sorted(path.stem for path in FOLDER.glob("*.json"))


@dataclass(frozen=True)
class KeptWorld(World):
    played: tuple[str, ...]

    def scenarios(self):
        from support.playing import applicable

        by_id = {scenario.id: scenario for scenario in applicable(self.device.profile)}
        return [by_id[name] for name in self.played]


def fails_in(name):
    world = TypeAdapter(KeptWorld).validate_json((FOLDER / f"{name}.json").read_bytes())
    decided = [decisive(attempts) for attempts in attempts_in(world)]
    assert len(decided) == len(world.played)
    return {attempt.scenario: attempt.judgement.reason for attempt in decided if attempt.judgement.verdict == "fail"}


if __name__ == "__main__":
    kind, seed, name = sys.argv[1:]
    drawn = draw_world(int(seed), kind)
    kept = KeptWorld(**vars(drawn), played=tuple(scenario.id for scenario in drawn.scenarios()))
    document = TypeAdapter(KeptWorld).dump_python(kept, mode="json", exclude_defaults=True)
    (FOLDER / f"{name}.json").write_text(json.dumps(document) + "\n")
