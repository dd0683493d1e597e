"""Explain one SCI telegram, field by field."""

import argparse

_USAGE = 2
_INVALID = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("hex", metavar="HEX", nargs="+", help="the telegram's bytes: 3024..., 30 24 ... or 0x30,0x24")
    parser.add_argument("--json", action="store_true", help="print the fields as one JSON object")


def main(arguments: argparse.Namespace) -> int:
    import json
    import sys

    from eulynx_codecs import sci
    from eulynx_codecs.hexadecimal import from_hex

    try:
        data = from_hex(" ".join(arguments.hex))
    except ValueError as error:
        print(f"error: {error}", file=sys.stderr)
        return _USAGE
    if not data:
        print("error: HEX holds no bytes", file=sys.stderr)
        return _USAGE
    protocol = sci.declared_protocol(data)
    if not arguments.json:
        print(sci.tabulate(data, protocol))
    try:
        telegram = sci.decode(data, protocol)
    except sci.TelegramError as error:
        if arguments.json:
            keys = ("byte", "field", "value", "requirement", "category", "dialect")
            print(json.dumps({"error": str(error)} | {key: getattr(error, key) for key in keys}))
        print(f"invalid telegram, {error.category} error: {error}", file=sys.stderr)
        return _INVALID
    if arguments.json:
        print(json.dumps(sci.fields(telegram) | {"protocol_type": protocol.type}))
    return 0
