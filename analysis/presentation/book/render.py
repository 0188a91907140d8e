"""Build the book aside, and put it in place only once it is whole."""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from analysis.presentation.book.cells import check_outputs
from analysis.presentation.book.errors import RenderError
from analysis.presentation.book.execution import execute_all
from analysis.presentation.book.project import working_copy
from analysis.presentation.book.with_pandoc import render_with_pandoc
from analysis.presentation.book.with_quarto import find_quarto, render_with_quarto
from analysis.trials.location import ROOT
from analysis.trials.rules import InputError

_MANIFEST = ".book-files"
"""Lists what a render wrote, so that the next one removes those files and no others."""


def render(
    output: Path,
    engine: str | None,
    execute: bool,
    progress: Callable[[str], None],
    source: Path = ROOT,
) -> None:
    quarto = None if engine == "pandoc" else find_quarto()
    if engine == "quarto" and not quarto:
        raise InputError("Quarto 1.9 or later was not found. Install it, or use --engine pandoc.")
    if not engine and not quarto:
        progress("Quarto 1.9 or later was not found, so Pandoc and Typst will render the book.")
    with tempfile.TemporaryDirectory() as scratch:
        project = working_copy(Path(scratch).resolve(), source)
        _check_destination(output, project.pdf_name)
        if missing := [chapter.name for chapter in project.chapters if not chapter.is_file()]:
            raise RenderError(f"_quarto.yml lists chapters that do not exist: {', '.join(missing)}")
        if execute:
            execute_all(project.chapters, progress)
        for chapter in project.chapters:
            check_outputs(chapter)
        progress(f"Rendering with {'Quarto' if quarto else 'Pandoc and Typst'}")
        site = render_with_quarto(project, quarto) if quarto else render_with_pandoc(project)
        _publish(site, output.resolve())
    progress(f"Wrote {output / 'index.html'} and {output / project.pdf_name}")


def _check_destination(output: Path, pdf_name: str) -> None:
    is_book = any((output / name).is_file() for name in (_MANIFEST, pdf_name))
    if output.exists() and not is_book and (not output.is_dir() or any(output.iterdir())):
        raise InputError(f"{output} holds something other than this book. Choose a new folder.")
    if Path.cwd().is_relative_to(output.resolve()):
        raise InputError(f"{output} is replaced whole, so run this command from outside it.")


def _publish(site: Path, output: Path) -> None:
    written = sorted(
        path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()
    )
    (site / _MANIFEST).write_text("\n".join(written), encoding="utf-8")
    output.parent.mkdir(parents=True, exist_ok=True)
    # Staged beside the destination, so that the swap is two renames on one file system.
    with tempfile.TemporaryDirectory(dir=output.parent, prefix=".render-") as staging:
        new, old = Path(staging, "new"), Path(staging, "old")
        if output.exists():
            shutil.copytree(output, new, symlinks=True)
            _remove_earlier_book(new)
        shutil.copytree(site, new, dirs_exist_ok=True)
        try:
            if output.exists():
                output.rename(old)
            new.rename(output)
        finally:
            if old.exists() and not output.exists():
                old.rename(output)


def _remove_earlier_book(folder: Path) -> None:
    manifest = folder / _MANIFEST
    ours = set(manifest.read_text(encoding="utf-8").splitlines()) if manifest.exists() else set()
    for path in list(folder.rglob("*")):
        if path.relative_to(folder).as_posix() in ours:
            path.unlink()
