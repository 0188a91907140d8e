"""Parse the command line, and turn failures into a message and an exit code."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from analysis.cli import check, design, estimate, render
from analysis.presentation.book.errors import RenderError
from analysis.trials.rules import InputError

_COMMANDS = {"estimate": estimate, "design": design, "check": check, "render": render}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="vaccine-efficacy", description="Vaccine efficacy from case counts."
    )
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
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # Whatever the locale.
    try:
        code: int = _COMMANDS[options.command].run(options)
        sys.stdout.flush()
        return code
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        print(f"vaccine-efficacy: {error}", file=sys.stderr)
        return 2
    except RenderError as error:
        print(f"vaccine-efficacy: {error}\nAny earlier output is as it was.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
