"""Print the JSON Schema of profiles."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--markdown", action="store_true", help="print a table of each section's keys instead")


def main(arguments: argparse.Namespace) -> int:
    from eulynx_runner.tools.schema import key_tables, schema_text

    print(key_tables() if arguments.markdown else schema_text(), end="")
    return 0
