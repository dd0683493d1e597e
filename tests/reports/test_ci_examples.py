"""The commands of the CI examples, as they stand in those files."""

import re
import shlex
import shutil
from pathlib import Path
from string import Template

import pytest

from eulynx_runner.cli import make_parser
from support.records import write_shard

EXAMPLES = Path(__file__).parents[2] / "examples" / "ci"


def commands(example, **variables):
    text = (EXAMPLES / example).read_text()
    variables |= dict(re.findall(r"^  ([A-Z]+): (\S+)", text, re.MULTILINE))
    lines = re.findall(r"eulynx-conformance ((?:run|merge|report|compare) [^|;\n]+)", text)
    return [shlex.split(Template(line).substitute(variables)) for line in lines]


@pytest.mark.parametrize("example", ["github-actions.yml", "gitlab-ci.yml"])
def test_a_waived_failure_gets_through_the_gate(example, command, bad, passing, failing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("conformance").mkdir()
    shutil.copy(passing / "verdicts.json", "conformance")
    Path("conformance/waivers.toml").write_text((EXAMPLES / "waivers.toml").read_text().replace("2030", "2999"))
    run, *later = commands(example, BENCH="1")
    out = make_parser("run").parse_args(run).out
    shards = [write_shard(out.parent, bad, part, 2) for part in (1, 2)] if "--shard" in run else []
    if not shards:
        shutil.copytree(failing, out)
    for words in later:
        expanded = [each for word in words for each in (shards if word == "shards/*" else [word])]
        assert command(*expanded, *["--only", "markdown"] * (words[0] == "report"))[0] == 0
    assert {words[0] for words in later} >= {"report", "compare"}
    assert "LS SD 2.1.4" in Path("evidence-report/summary.md").read_text()
