"""The commands, made from the option table."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import typer
from typer.core import TyperCommand, TyperGroup

from pinet_spice.cli import jobs, output
from pinet_spice.inputs.options.table import Command, Option, options_of
from pinet_spice.version import __version__


class _About(NamedTuple):
    job: Callable[[jobs.Options, list[str]], jobs.Done]
    summary: str
    example: str
    file: str | None = None


_COMMANDS: dict[Command, _About] = {
    "design": _About(
        jobs.design,
        "Size a π, T, L or wideband network, and prove it in ngspice.",
        "Example: pinet-spice design --load 100 --phase -22.5 --freq 3.25GHz --out out/paper",
    ),
    "shifter": _About(
        jobs.shifter,
        "Design a switched phase shifter, and prove every state in ngspice.",
        "Example: pinet-spice shifter --bits 4 --band 2.5GHz:4GHz --max-rms 3",
    ),
    "verify": _About(
        jobs.verify,
        "Check a stored design, a SPICE subcircuit or a measured board against a spec.",
        "Example: pinet-spice verify board.s2p --design out/paper/design.json",
        "A design.json or its folder, a netlist or an .s2p file.",
    ),
    "batch": _About(
        jobs.batch,
        "Design and prove one network for each row of a spreadsheet.",
        "Columns are named as the options of design. An option given here fills the empty cells.",
        "A CSV, TSV or xlsx file, one spec a row.",
    ),
}


def _without_metavar(option: Any) -> Any:
    """Some releases of typer would show <bool> beside --help."""
    if option is not None:
        option.metavar = ""
    return option


class _Group(TyperGroup):
    def get_help_option(self, ctx: Any) -> Any:
        return _without_metavar(super().get_help_option(ctx))


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> Any:
        return _without_metavar(super().get_help_option(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["words"] = list(args)
        return super().parse_args(ctx, args)


app = typer.Typer(
    cls=_Group,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        output.show(f"pinet-spice {__version__}")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", metavar="", callback=_show_version, is_eager=True, help="Show the version."
        ),
    ] = False,
) -> None:
    """Match a source to a load with a chosen phase shift, and prove it in ngspice.

    Try: pinet-spice design --load 100 --phase -22.5 --freq 3.25GHz

    Exit status: 0 done, 1 a check failed, 2 bad input, 3 no ngspice, 4 other failure.
    """


def _parameter(option: Option) -> inspect.Parameter:
    """Values stay text, and all are collected, so that one given twice can be pointed out."""
    details = typer.Option(
        None if option.metavar else False,
        option.flag,
        metavar=option.metavar,
        help=option.help,
        rich_help_panel=option.group,
        show_default=False,
    )
    kind = list[str] if option.metavar else bool
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=details, annotation=kind
    )


def _register(name: Command, about: _About) -> None:
    options = options_of(name)

    def command(context: typer.Context, **typed: Any) -> None:
        jobs.run(about.job, options, typed, context.meta["words"])

    named = inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter("context", named, annotation=typer.Context)]
    if about.file:
        file = typer.Argument(..., metavar="FILE", help=about.file)
        parameters.append(inspect.Parameter("file", named, default=file, annotation=str))
    parameters += map(_parameter, options)
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {one.name: one.annotation for one in parameters}
    app.command(name, cls=_Command, help=f"{about.summary}\n\n{about.example}")(command)


for _name, _about in _COMMANDS.items():
    _register(_name, _about)
