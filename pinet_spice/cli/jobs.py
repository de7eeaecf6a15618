"""Run a command's job, write its files, show it, and end with the right status."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import typer

from pinet_spice import progress
from pinet_spice.cli import output
from pinet_spice.cli.progress_bar import ProgressBar
from pinet_spice.errors import InputError

Options = dict[str, Any]


class Done(NamedTuple):
    """A finished job. Its views are made only when asked for."""

    status: int
    text: Callable[[], str]
    document: Callable[[], dict[str, Any]]
    write: Callable[[Path], list[str]]
    warnings: Iterable[str]
    errors: Iterable[str | None]


def run(job: Callable[[Options], Done], arguments: Options) -> None:
    options = {name: value for name, value in arguments.items() if value is not False}
    as_json, folder = options.pop("json", False), options.pop("out")
    bar = ProgressBar()
    progress.reporter.set(bar)
    done, failure, status, warnings = None, None, 0, []
    try:
        done = job(options)
        status = done.status
        warnings = done.write(folder) if folder is not None else []
    except InputError as error:
        failure, status = str(error), 2
    except KeyboardInterrupt:
        failure, status, done = "interrupted. No output is half written.", 130, None
    finally:
        bar.close()

    if as_json:
        output.show_json(
            (done.document() if done else {}) | ({"error": failure} if failure else {})
        )
    elif done:
        output.show(done.text())
        if folder is not None and not failure:
            output.show(f"Files written to {typer.format_filename(folder)}")
    for warning in [*(done.warnings if done else ()), *warnings]:
        output.complain("warning", warning)
    for message in dict.fromkeys(filter(None, [*(done.errors if done else ()), failure])):
        output.complain("error", message)
    raise typer.Exit(status)


def design(options: Options) -> Done:
    return _synthesise(options, is_shifter=False)


def shifter(options: Options) -> Done:
    return _synthesise(options, is_shifter=True)


def _synthesise(options: Options, is_shifter: bool) -> Done:
    if not options.get("no_verify"):
        from pinet_spice.spice.pool import warm_up

        warm_up()
    from pinet_spice.export.document import design_document
    from pinet_spice.export.summary import summarise
    from pinet_spice.inputs.requests import design_request, shifter_request
    from pinet_spice.inputs.specs import Files
    from pinet_spice.notation import printable
    from pinet_spice.workflows.design import run_design

    def write(folder: Path) -> list[str]:
        from pinet_spice.workflows.saving import save_design

        return save_design(result, folder)

    result = run_design((shifter_request if is_shifter else design_request)(options, Files()))
    return Done(
        result.exit_status,
        lambda: output.summary_text(summarise(result), printable(result.name)),
        lambda: design_document(result),
        write,
        result.warnings,
        [result.verification.error],
    )


def verify(options: Options) -> Done:
    from pinet_spice.export.document import check_document
    from pinet_spice.export.summary import summarise_check
    from pinet_spice.workflows.saving import save_check
    from pinet_spice.workflows.verify import run_verify

    check = run_verify(options.pop("file"), options)
    return Done(
        check.exit_status,
        lambda: output.summary_text(summarise_check(check)),
        lambda: check_document(check),
        lambda folder: save_check(check, folder),
        check.warnings,
        [check.verification.error],
    )


def batch(options: Options) -> Done:
    from pinet_spice.export.document import batch_document
    from pinet_spice.workflows.batch import run_batch
    from pinet_spice.workflows.saving import save_batch

    path, encoding = options.pop("file"), options.pop("encoding")
    rows = run_batch(path, options, encoding)
    results = rows.results.items()
    return Done(
        rows.exit_status,
        lambda: output.batch_text(rows),
        lambda: batch_document(rows),
        lambda folder: save_batch(rows, folder),
        [
            *rows.warnings,
            *(f"row {row}: {text}" for row, r in results for text in r.warnings + r.misses),
        ],
        [
            *(f"row {row}: {error}" for row, error in rows.errors.items()),
            *(result.verification.error for _, result in results),
        ],
    )
