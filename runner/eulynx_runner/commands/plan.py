"""Say whether the profiles can reach `passed`, what is lacking, and how long a run takes. It touches no device."""

import argparse

from eulynx_runner.commands.run import add_plan_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    import json
    from dataclasses import asdict

    from eulynx_runner.campaign.forecast import forecast
    from eulynx_runner.campaign.listing import plan_for

    expected = forecast(
        plan_for(arguments.profile, arguments.select, arguments.features, once=arguments.once, kind=arguments.kind)
    )
    if arguments.json:
        total = expected.total
        answer = {"can_pass": expected.can_pass, "lacks": expected.lacks}
        costs = {"scenarios": total.scenarios, "seconds": total.seconds, "reboots": total.reboots}
        details = {"configurations": list(map(asdict, expected.shares)), "assumes": expected.assumes}
        print(json.dumps({**answer, **costs, **details}, indent=1))
    else:
        print(*expected.lines(), sep="\n")
    return 0
