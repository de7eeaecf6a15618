"""The options' help. They stay text here: `inputs.options` gives them their meaning."""

from pathlib import Path
from typing import Annotated, Any

import typer


def _option(panel: str, metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


def _switch(panel: str, name: str, text: str) -> Any:
    return typer.Option(name, metavar="", help=text, rich_help_panel=panel)


Text = str | None
Texts = list[str] | None

Source = Annotated[
    Text, _option("Spec", "Z|FILE", "Source impedance or Touchstone file. Default 50.")
]
Load = Annotated[Text, _option("Spec", "Z|FILE", "Load: 100, 25-j10, 4k7, or a Touchstone file.")]
SourcePort = Annotated[Text, _option("Spec", "N", "The port of a multi-port source file.")]
LoadPort = Annotated[Text, _option("Spec", "N", "The port of a multi-port load file.")]
Freq = Annotated[
    Text, _option("Spec", "F", "Design frequency f0: 3.25GHz. Default: the band's centre.")
]
Phase = Annotated[Text, _option("Spec", "DEG", "Phase of S21 at f0. Negative is a delay.")]
Band = Annotated[Text, _option("Spec", "LO:HI", "The sweep: 2.5GHz:4GHz. Default f0 ± 20%.")]
Points = Annotated[Text, _option("Spec", "N", "Points in the sweep. Default 201.")]
PhaseTolerance = Annotated[Text, _option("Spec", "DEG", "Largest phase error at f0. Default 1.")]
ReturnLoss = Annotated[Text, _option("Spec", "DB", "Least return loss at f0. Default 20.")]
BandReturnLoss = Annotated[Text, _option("Spec", "DB", "Least return loss over the whole band.")]

Topology = Annotated[Text, _option("Network", "pi|tee|l", "Default pi; l without --phase or --q.")]
Q = Annotated[
    Text,
    typer.Option(
        "--q",
        metavar="Q",
        help="Size a π or T by its larger node Q, not by phase.",
        rich_help_panel="Network",
    ),
]
Highpass = Annotated[bool, _switch("Network", "--highpass", "With --q: the high-pass form.")]
Solution = Annotated[Text, _option("Network", "N", "Which L-network to take. Default 1.")]
Reactance = Annotated[
    Text,
    _option(
        "Network",
        "HOW",
        "absorb a termination's reactance (default), or tune-out with extra parts.",
    ),
]
MaxElements = Annotated[
    Text, _option("Network", "N", "The longest ladder to try, up to 10. Default 7.")
]

Bits = Annotated[Text, _option("Spec", "N", "Number of bits, 1 to 8. Required.")]
ShifterBand = Annotated[Text, _option("Spec", "LO:HI", "The band: 2.5GHz:4GHz. Required.")]
Impedance = Annotated[Text, _option("Spec", "OHMS", "System impedance. Default 50.")]
MaxRms = Annotated[
    Text, _option("Spec", "DEG", "Largest RMS phase error. Default: half a step, at most 5.")
]
ShifterReturnLoss = Annotated[
    Text, _option("Spec", "DB", "Least return loss over the band. Default 20.")
]
SwitchRon = Annotated[Text, _option("Real parts", "OHMS", "Resistance of a closed switch.")]
SwitchCoff = Annotated[Text, _option("Real parts", "C", "Capacitance of an open switch: 50fF.")]

Series = Annotated[
    Text, _option("Real parts", "E24", "Choose values from E6, E12, E24, E48 or E96.")
]
Parts = Annotated[
    Texts, _option("Real parts", "DIR", "Choose from vendors' .s2p files. Repeatable.")
]
QInductor = Annotated[Text, _option("Real parts", "Q", "Q of the inductors at f0.")]
QCapacitor = Annotated[Text, _option("Real parts", "Q", "Q of the capacitors at f0.")]
PadCapacitance = Annotated[
    Text, _option("Real parts", "C", "Each pad's capacitance to ground: 0.05pF.")
]
ViaInductance = Annotated[Text, _option("Real parts", "L", "Each ground via's inductance: 0.1nH.")]
Package = Annotated[Text, _option("Real parts", "SIZE", "Footprint, 01005 to 1206. Default 0402.")]

Tolerance = Annotated[
    Texts, _option("Yield and power", "TOL", "2%, 0.1nH, 0.05pF or L=5%. Repeatable.")
]
Trials = Annotated[Text, _option("Yield and power", "N", "Default 10000; 2000 for a shifter.")]
Seed = Annotated[Text, _option("Yield and power", "N", "Seed of the trials. Default 0.")]
Distribution = Annotated[
    Text,
    _option("Yield and power", "NAME", "uniform (default), or normal with the tolerance at 3σ."),
]
Power = Annotated[Text, _option("Yield and power", "P", "Show each part's stress at 1W or 30dBm.")]

Design = Annotated[
    Text, _option("File", "JSON", "Take the spec from this design.json, and compare with it.")
]
Subckt = Annotated[Text, _option("File", "NAME", "The subcircuit of a netlist to check.")]
FixtureDelay = Annotated[
    Texts,
    _option(
        "File", "T[,T]", "One-way delay of a board's fixture at each port: 35ps, or 35ps,40ps."
    ),
]
Encoding = Annotated[
    Text, _option("File", "NAME", "Code page of a CSV file that is not Unicode: cp1251.")
]

Name = Annotated[Text, _option("Output", "TEXT", "A label for the files.")]
Out = Annotated[Path | None, _option("Output", "DIR", "Write the files to this folder.")]
NoVerify = Annotated[bool, _switch("Output", "--no-verify", "Do not run ngspice.")]
Json = Annotated[bool, _switch("Output", "--json", "Print one JSON document and nothing else.")]
