"""What `check` says in the terminal about the file and its connections, before the verdicts."""

import textwrap
from collections.abc import Mapping
from typing import Any

from eulynx_model.record import CaptureSource
from eulynx_model.text import counted, printable
from eulynx_model.verdicts import Verdicts
from eulynx_runner.campaign.terminal import coloured, say

_MOST_DETAILED = 8
_SKIPPED = {
    "other": "of other traffic",
    "tls": "of TLS, which cannot be read",
    "truncated": "cut short by the snap length",
    "fragment": "that are IP fragments whose rest is missing",
}


def describe(source: CaptureSource, verdicts: Verdicts) -> None:
    count = len(verdicts.connections)
    say(printable(f"{source.name}: {source.packets} packets, {counted(count, 'RaSTA connection')}"))
    for cause, packets in source.skipped.items():
        say(f"  left out: {packets} {_SKIPPED.get(cause, f'{cause}, which cannot be read')}")
    if source.cut_off:
        say("  the file ends in the middle of a packet; all before it was judged")
    for connection in sorted(verdicts.connections, key=lambda connection: not connection["at_fault"])[:_MOST_DETAILED]:
        _describe_connection(connection)
        for scenario in verdicts.scenarios:
            if scenario.configuration == connection["name"]:
                untested = "" if scenario.selected else ": nothing in the capture put it to the test"
                say(f"  {coloured(scenario.verdict, 12)} {scenario.id}{untested}")
                for remark in scenario.remarks:
                    say(textwrap.indent(textwrap.fill(printable(f"remark: {remark}"), 100), " " * 17))
    if count > _MOST_DETAILED:
        say(f"\n... and {count - _MOST_DETAILED} more connections, which verdicts.json lists")


def _describe_connection(connection: Mapping[str, Any]) -> None:
    channels = len(connection["channels"])
    checked = f"checked with the {connection['md4_key']} key" if connection["safety_code_checked"] else "not checked"
    missed = f"; the capture lacks {connection['pdus_not_captured']}" * bool(connection["pdus_not_captured"])
    say(f"\nConnection {connection['name']}, judged by the values of {connection['judged_by']}")
    say(f"  {connection['transport'].upper()}, {counted(channels, 'channel')}, {connection['duration_s']} s")
    if connection["transport"] == "tls":
        say("  TLS hides RaSTA, so only TCP and IP are judged")
    else:
        say(f"  safety code {connection['safety_code']} ({checked}), check code {connection['check_code']}")
        say(f"  {connection['pdus_distinct']} distinct PDUs with {connection['telegrams']} telegrams{missed}")
    if connection["at_fault"]:
        say(f"  at fault: {' and '.join(connection['at_fault'])}")
