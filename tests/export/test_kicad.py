import csv
import re
from collections import defaultdict

from tests.support import kicad


def netlist_nets(text):
    """The nets of `network`, as labels and references, with losses and vias taken as wires."""
    bodies = dict(re.findall(r"^\.subckt (\S+) .*?\n(.*?)^\.ends", text, re.M | re.S))
    nets = defaultdict(set, {"in": {"IN"}, "out": {"OUT"}, "ref": {"GND"}})
    shorts = []

    def expand(subckt, outer):
        for name, *words in map(str.split, bodies[subckt].splitlines()):
            a, b = (outer.get(word, f"{subckt}/{word}") for word in (*words, "")[:2])
            if part := re.fullmatch(r"X?([LC]\d+)", name):
                nets[a].add(part[1]), nets[b].add(part[1])
            elif switch := re.fullmatch(r"X(SW\d+)_(\w+)", name):
                nets[a].add(f"{switch[1]} common"), nets[b].add(f"{switch[1]} {switch[2]}")
            elif name[0] == "X":
                expand(words[-1], {"in": a, "out": b, "ref": "ref"})
            elif name[0] == "T":
                shorts.append((a, outer.get(words[2], f"{subckt}/{words[2]}")))
            elif re.match(r"R(?!T.*_g)|Lvia|Lg|V|H", name):
                shorts.append((a, b))

    expand("network", {pin: pin for pin in ("in", "out", "ref")})
    for a, b in shorts:
        joined = nets[a] | nets[b]
        nets.update({key: joined for key, net in nets.items() if net is nets[a] or net is nets[b]})
    return sorted(sorted(net) for net in {id(net): net for net in nets.values()}.values())


def member(item):
    if isinstance(item, str):
        return item
    reference, pin = item
    throws = {"1": "reference", "2": "common", "3": "delay"}
    return f"{reference} {throws[pin]}" if reference.startswith("SW") else reference


def test_the_wires_make_the_netlists_connections(written):
    _, folder = written
    sheet = kicad.parse((folder / "network.kicad_sch").read_text("utf-8"))
    between_bits = {f"B{number}" for number in range(8)}
    not_in_netlist = between_bits | {"THRU"} | {(f"J{n}", pin) for n in "1234" for pin in "12"}
    drawn = [sorted(map(member, net - not_in_netlist)) for net in kicad.nets(sheet)]
    expected = netlist_nets((folder / "network.lib").read_text())
    live = ([net for net in nets if net not in ([], ["GND"])] for nets in (sorted(drawn), expected))
    assert next(live) == next(live)


def test_schematic_and_bom_share_references_values_and_footprints(written):
    design, folder = written
    sheet = kicad.parse((folder / "network.kicad_sch").read_text("utf-8"))
    symbols = [kicad.fields(symbol) for symbol in kicad.children(sheet, "symbol")]
    drawn = {(s["Reference"], s["Value"], s["Footprint"], s.get("MPN", "")) for s in symbols}
    with (folder / "bom.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    listed = {(r["Reference"], r["Value"], r["Footprint"], r["Part number"]) for r in rows}
    assert {one for one in drawn if one[0][0] != "#"} == listed
    assert {r["Reference"] for r in rows if r["Value"] not in ("SPDT", "SMA")} == {
        e.name for e in design.elements
    }
