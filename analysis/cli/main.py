"""Parse the command line, and turn failures into a message and an exit code."""

import argparse
import gc
import io
import sys
from collections.abc import Sequence

from analysis import __version__
from analysis.cli import check, design, estimate, pool, render
from analysis.cli.terminal import silence, tell
from analysis.presentation.typesetting.errors import RenderError
from analysis.trials.rules import InputError

_COMMANDS = {"estimate": estimate, "pool": pool, "design": design, "check": check, "render": render}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="vaccine-efficacy", description="Vaccine efficacy from case counts."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=module.SUMMARY,
            description=f"{module.SUMMARY[0].upper()}{module.SUMMARY[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.configure(command)
    options = parser.parse_args(arguments)
    options.typed = sys.argv[1:] if arguments is None else arguments
    if arguments is None:  # In a process of our own, the collector can skip all that was imported.
        gc.freeze()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # Whatever the locale.
    try:
        code: int = _COMMANDS[options.command].run(options)
        sys.stdout.flush()
        return code
    except BrokenPipeError:  # The work is done, and its reader, such as `head`, has had enough.
        silence(sys.stdout)
        return 0
    except (InputError, OSError) as error:
        tell(f"vaccine-efficacy: {error}")
        return 2
    except RenderError as error:
        tell(f"vaccine-efficacy: {error}\nAny earlier output is as it was.")
        return 1
    except KeyboardInterrupt:
        return 130
