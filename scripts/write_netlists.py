"""`make netlists`: rewrite the examples in netlists/, or in the folder given."""

import sys
import tempfile
from pathlib import Path

import pinet_spice

# Source and load in ohms, and the phase in degrees.
EXAMPLES = {
    "delay": (50, 100, -22.5),
    "advance": (50, 100, 22.5),
    "delay-60": (50, 100, -60),
    "delay-120": (50, 100, -120),
    "l-network": (50, 100, -45),
    "reversed-source": (100, 50, -22.5),
}


def main(folder: Path) -> None:
    for name, (source, load, phase) in EXAMPLES.items():
        design = pinet_spice.design(
            source=source, load=load, phase=phase, band="2.5GHz:4GHz", name=name, no_verify=True
        )
        (folder / name).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            design.write(scratch)
            for file in ("network.lib", "ac.cir", "touchstone.cir"):
                (folder / name / file).write_bytes(Path(scratch, file).read_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "netlists")
