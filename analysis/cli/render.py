"""vaccine-efficacy render"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

SUMMARY = "run the notebooks and write the HTML site and the PDF"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--output", type=Path, default=Path("_book"), metavar="DIR", help="default: _book")
    add("--engine", choices=["quarto", "pandoc"], help="default: quarto if it is installed")
    add("--no-execute", action="store_true", help="use the outputs stored in the notebooks")


def run(options: Namespace) -> int:
    from analysis.presentation.book.render import render

    def progress(message: str) -> None:
        sys.stderr.write(f"{message}\n")  # One write, since notebooks run side by side.

    render(options.output, options.engine, not options.no_execute, progress)
    return 0
