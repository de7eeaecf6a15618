"""The four commands and their options. Heavy imports wait until one of them runs."""

from pathlib import Path
from typing import Annotated

import typer

from pinet_spice.cli import flags, jobs, output
from pinet_spice.version import __version__

app = typer.Typer(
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
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Match a source to a load with a chosen phase shift, and prove it in ngspice.

    Try: pinet-spice design --load 100 --phase -22.5 --freq 3.25GHz

    Exit status: 0 done, 1 check failed or spec missed, 2 bad input, 3 ngspice missing or dead.
    """


@app.command()
def design(
    source: flags.Source = None,
    load: flags.Load = None,
    phase: flags.Phase = None,
    freq: flags.Freq = None,
    band: flags.Band = None,
    points: flags.Points = None,
    phase_tolerance: flags.PhaseTolerance = None,
    return_loss: flags.ReturnLoss = None,
    band_return_loss: flags.BandReturnLoss = None,
    source_port: flags.SourcePort = None,
    load_port: flags.LoadPort = None,
    topology: flags.Topology = None,
    q: flags.Q = None,
    highpass: flags.Highpass = False,
    solution: flags.Solution = None,
    reactance: flags.Reactance = None,
    max_elements: flags.MaxElements = None,
    series: flags.Series = None,
    parts: flags.Parts = None,
    q_inductor: flags.QInductor = None,
    q_capacitor: flags.QCapacitor = None,
    pad_capacitance: flags.PadCapacitance = None,
    via_inductance: flags.ViaInductance = None,
    package: flags.Package = None,
    tolerance: flags.Tolerance = None,
    trials: flags.Trials = None,
    seed: flags.Seed = None,
    distribution: flags.Distribution = None,
    power: flags.Power = None,
    name: flags.Name = None,
    out: flags.Out = None,
    no_verify: flags.NoVerify = False,
    json: flags.Json = False,
) -> None:
    """Size a π, T, L or wideband network, and prove it in ngspice.

    Example: pinet-spice design --load 100 --phase -22.5 --freq 3.25GHz --out out/paper
    """
    jobs.run(jobs.design, locals())


@app.command()
def shifter(
    bits: flags.Bits = None,
    band: flags.ShifterBand = None,
    impedance: flags.Impedance = None,
    max_rms: flags.MaxRms = None,
    return_loss: flags.ShifterReturnLoss = None,
    freq: flags.Freq = None,
    points: flags.Points = None,
    switch_ron: flags.SwitchRon = None,
    switch_coff: flags.SwitchCoff = None,
    series: flags.Series = None,
    parts: flags.Parts = None,
    q_inductor: flags.QInductor = None,
    q_capacitor: flags.QCapacitor = None,
    pad_capacitance: flags.PadCapacitance = None,
    via_inductance: flags.ViaInductance = None,
    package: flags.Package = None,
    tolerance: flags.Tolerance = None,
    trials: flags.Trials = None,
    seed: flags.Seed = None,
    distribution: flags.Distribution = None,
    power: flags.Power = None,
    name: flags.Name = None,
    out: flags.Out = None,
    no_verify: flags.NoVerify = False,
    json: flags.Json = False,
) -> None:
    """Design a switched phase shifter, and prove every state in ngspice.

    Example: pinet-spice shifter --bits 4 --band 2.5GHz:4GHz --max-rms 3
    """
    jobs.run(jobs.shifter, locals())


@app.command()
def verify(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A design.json, netlist or .s2p file.")
    ],
    design: flags.Design = None,
    subckt: flags.Subckt = None,
    fixture_delay: flags.FixtureDelay = None,
    source: flags.Source = None,
    load: flags.Load = None,
    phase: flags.Phase = None,
    freq: flags.Freq = None,
    band: flags.Band = None,
    points: flags.Points = None,
    phase_tolerance: flags.PhaseTolerance = None,
    return_loss: flags.ReturnLoss = None,
    band_return_loss: flags.BandReturnLoss = None,
    source_port: flags.SourcePort = None,
    load_port: flags.LoadPort = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> None:
    """Check a stored design, a SPICE subcircuit or a measured board against a spec.

    Example: pinet-spice verify board.s2p --design out/paper/design.json
    """
    jobs.run(jobs.verify, locals())


@app.command()
def batch(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A CSV, TSV or xlsx file, one spec a row.")
    ],
    encoding: flags.Encoding = None,
    source: flags.Source = None,
    load: flags.Load = None,
    freq: flags.Freq = None,
    band: flags.Band = None,
    series: flags.Series = None,
    parts: flags.Parts = None,
    out: flags.Out = None,
    no_verify: flags.NoVerify = False,
    json: flags.Json = False,
) -> None:
    """Design and prove one network for each row of a spreadsheet.

    Columns are named as the options of design. An option given here fills the empty cells.
    """
    jobs.run(jobs.batch, locals())
