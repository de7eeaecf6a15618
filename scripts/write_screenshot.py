"""Rewrite docs/workbench.png."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT))

from tests.support.workbench import Workbench, launched, serving  # noqa: E402

with serving(ROOT) as address, launched() as browser:
    bench = Workbench(browser, address)
    bench.page.set_viewport_size({"width": 1440, "height": 960})
    bench.drop(ROOT / "examples" / "antenna.s1p", "load")
    bench.fill(freq="2.45 GHz", phase="-100", band="2.3:2.6 GHz")
    bench.fill(parts="typical", board="jlc-4layer")
    bench.proved()
    bench.page.locator("#option-board").blur()
    bench.page.screenshot(path=ROOT / "docs" / "workbench.png")
