"""Run with a Python that has KiCad's `pcbnew`: fill the zones, check the rules, print JSON."""

import json
import re
import sys
from pathlib import Path

import pcbnew


def check(path):
    board = pcbnew.LoadBoard(str(path))
    stated = sum(zone.CalculateFilledArea() for zone in board.Zones())
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    report = path.with_suffix(".rpt")
    pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True)
    text = report.read_text()
    items = re.findall(r"^\[\w+\]:.*\n(?: .*\n)+", text, re.M)
    return {
        "errors": [item for item in items if "Severity: error" in item],
        "warnings": [item for item in items if "Severity: error" not in item],
        "unconnected": int(re.search(r"Found (\d+) unconnected", text)[1]),
        "refilled": sum(zone.CalculateFilledArea() for zone in board.Zones()) / stated,
        "layers": board.GetCopperLayerCount(),
    }


if __name__ == "__main__":
    print(json.dumps([check(Path(name)) for name in sys.argv[1:]]))
