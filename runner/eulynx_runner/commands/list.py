"""Show the scenarios or the requirements, and with a profile what would run and why not. It touches no device."""

import argparse

from eulynx_runner.commands.run import add_plan_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "what", nargs="?", choices=("scenarios", "requirements", "steps"), help="default: scenarios and requirements"
    )
    add_plan_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    import json

    from eulynx_runner.campaign import listing

    wanted = [arguments.what] if arguments.what else ["scenarios", "requirements"]
    tables = listing.tables(
        arguments.profile, arguments.select, arguments.features, once=arguments.once, kind=arguments.kind
    )
    if arguments.json:
        print(json.dumps({name: tables[name] for name in wanted}, indent=1))
    else:
        print("\n\n".join(listing.as_text(name, tables[name]) for name in wanted))
    return 0
