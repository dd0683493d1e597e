"""The command line. Only the chosen command's module is loaded."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from eulynx_model.collector import collecting_seldom
from eulynx_model.discovery import module_names
from eulynx_model.errors import ConformanceError, UsageError
from eulynx_model.text import as_utf8, not_utf8, printable
from eulynx_runner import commands
from eulynx_transport.system import Endings, interrupt

WRONG_USAGE = 2
ANYTHING_ELSE = 3
_FIRST = ("run", "plan", "list", "init", "doctor", "console", "reference", "check", "decode", "report", "verify")


def main(argv: Sequence[str] | None = None) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    with Endings(interrupt, always_ctrl_c=True) as endings:  # however it is ended, a command leaves the rig clear
        status = _carry_out(list(sys.argv[1:] if argv is None else argv), endings)
        if argv is None:
            endings.ignore_from_now_on()
        return status


def _carry_out(argv: list[str], endings: Endings) -> int:
    try:
        arguments = make_parser(argv[0] if argv else None).parse_args(argv, argparse.Namespace(argv=argv))
        status: int = arguments.main(arguments)
        return status
    except ConformanceError as error:
        _complain(str(error))
        return WRONG_USAGE if isinstance(error, UsageError) else ANYTHING_ELSE
    except KeyboardInterrupt:
        _complain("interrupted")
    except BrokenPipeError:  # as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Exception as error:
        if os.environ.get("EULYNX_DEBUG"):
            raise
        if endings.requested:  # libraries wrap a KeyboardInterrupt in errors of their own
            _complain("interrupted")
        elif "surrogates not allowed" in str(error):
            names = [name for name in (*argv, os.getcwd()) if as_utf8(name) != name] or ["a file's name"]
            _complain(not_utf8(names[0]))
            return WRONG_USAGE
        else:
            _complain(
                f"a fault of this tool: {type(error).__name__}: {error}\nEULYNX_DEBUG=1 shows where; please report it"
            )
    return ANYTHING_ELSE


@collecting_seldom()
def make_parser(only: str | None = None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="eulynx-conformance",
        description="A conformance test suite for EULYNX light-signal controllers.",
        epilog="Exit status: 0 passed, 1 failed, 2 wrong usage, profile or file, 3 anything else.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    names = [name.rpartition(".")[2] for name in module_names(commands.__name__)]
    names.sort(key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    for name in [only] if only in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        summary = (module.__doc__ or "").splitlines()[0]
        subparser = subparsers.add_parser(name, help=summary, description=module.__doc__)
        subparser.set_defaults(main=module.main)
        module.add_arguments(subparser)
    return parser


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *ignored: object, **also_ignored: object) -> None:
        from eulynx_runner.identity import tool_version

        print(f"{parser.prog} {tool_version()}")
        parser.exit()


def _complain(message: str) -> None:
    print("error:", "\n       ".join(map(printable, as_utf8(message).splitlines())), file=sys.stderr)
