"""The entry point. It imports almost nothing, so that even an early Ctrl-C ends cleanly."""

import codecs
import gc
import io
import json
import os
import signal
import sys

_IN_ASCII = {
    "Ω": "ohm",
    "°": " deg",
    "π": "pi",
    "±": "+/-",
    "α": "alpha",
    "Φ": "Phi",
    "σ": "sigma",
    "µ": "u",
    "–": "-",
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_IN_ASCII.get(c, "?") for c in error.object[error.start : error.end]), error.end


def main() -> None:
    # The matrices are tiny: BLAS threads would only cost time, and could change the last digits.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At the default, collections take a tenth of the start-up and find nothing.
    gc.set_threshold(100_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    codecs.register_error("spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell-out")
    try:
        from pinet_spice.cli import commands, output

        commands.app(prog_name="pinet-spice")
    except KeyboardInterrupt:
        print("interrupted.", file=sys.stderr)
        sys.exit(130)
    except SystemExit as ended:
        if ended.code == 2 and "--json" in sys.argv and not output.json_printed:
            print(json.dumps({"error": "the command line is wrong; see standard error."}))
        raise
    finally:
        # Spares the interpreter a last collection over every module.
        gc.freeze()
