"""The process that hosts ngspice, and the only code that knows PySpice.

The library would take its host along in a crash or a hang, so this runs as a script of its own
and imports nothing of the package. A request is a line of JSON. A reply is a line of JSON and
then `bytes` bytes of complex numbers.
"""

import contextlib
import ctypes
import ctypes.util
import gc
import json
import logging
import os
import queue
import re
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, BinaryIO

_FAILURE = re.compile(r"\s*(fatal|error)\b|.*simulation(\(s\))? (aborted|interrupted)", re.I)
_KEPT_MESSAGES = 40
_KEPT_CHARACTERS = 300
_COMPLEX_BYTES = 16
_STARTUP_FOLDER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "startup")


def shut_out_user_settings() -> None:
    """ngspice runs the commands of the first start-up file that it finds, so ours must be first.

    Changing HOME is not enough: ngspice 39 looks in the working folder, and then asks the password
    database for the home folder.
    """
    os.chdir(_STARTUP_FOLDER)
    # Without the file the search would go on, so its absence is an error.
    os.stat(".spiceinit")
    for name in ("SPICE_USERINIT_DIR", "SPICE_SCRIPTS", "HOME", "USERPROFILE"):
        os.environ[name] = _STARTUP_FOLDER


@contextlib.contextmanager
def scratch_folder(deck: str) -> Iterator[None]:
    """Some transistor models write a log to the working folder, which is the installed package."""
    if ".model" not in deck.lower():
        yield
        return
    import tempfile

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield


def library_candidates() -> Iterator[str]:
    if chosen := os.environ.get("NGSPICE_LIBRARY_PATH"):
        # PySpice's own convention has a {} for the instance number.
        yield chosen.replace("{}", "")
        return
    names = ["libngspice.so.0", "libngspice.so", "libngspice.0.dylib", "libngspice.dylib"]
    yield from names
    prefixes = [os.environ.get("CONDA_PREFIX"), os.environ.get("HOMEBREW_PREFIX"), sys.prefix]
    for prefix in filter(None, [*prefixes, "/opt/homebrew", "/usr/local", "/opt/local"]):
        yield from (os.path.join(prefix, "lib", name) for name in names)
    if found := ctypes.util.find_library("ngspice"):
        yield found


def find_library() -> str | None:
    for candidate in library_candidates():
        try:
            if hasattr(ctypes.CDLL(candidate), "ngSpice_Init"):
                return candidate
        except OSError:
            continue
    return None


def start_ngspice(library: str, messages: list[str]) -> Any:
    """PySpice fails a run on any note on standard error, and on the word "error" on standard
    output. This subclass only collects the lines; `simulate` judges them."""
    from PySpice.Spice.NgSpice.Shared import NgSpiceShared, ffi

    class Collecting(NgSpiceShared):  # type: ignore[misc]
        LIBRARY_PATH = library.replace("{", "{{").replace("}", "}}")

        @staticmethod
        def _send_char(message: Any, _id: int, handle: Any) -> int:
            stream, _, line = ffi.string(message).decode(errors="replace").partition(" ")
            if stream != "stderr":
                ffi.from_handle(handle)._stdout.append(line)
            elif len(messages) < _KEPT_MESSAGES or _FAILURE.match(line):
                messages.append(line[:_KEPT_CHARACTERS])
            return 0

        @staticmethod
        def _send_stat(*_: Any) -> int:
            return 0

    logging.getLogger("PySpice").setLevel(logging.CRITICAL)
    return Collecting()


def simulate(ngspice: Any, request: dict[str, Any], messages: list[str]) -> list[list[bytes]]:
    """For each sweep, the frequencies followed by the requested vectors."""
    from PySpice.Spice.NgSpice.Shared import ffi

    def vector(name: str) -> bytes:
        """Straight from the library: PySpice's plot objects cost more than the analysis."""
        found = ngspice._ngspice_shared.ngGet_Vec_Info(name.encode())
        if not (found and found.v_compdata):
            raise RuntimeError(f"ngspice has no vector {name}")
        return ffi.buffer(found.v_compdata, found.v_length * _COMPLEX_BYTES)[:]

    def raise_on_failure() -> None:
        if any(_FAILURE.match(line) for line in messages):
            raise RuntimeError("ngspice reported an error")

    ngspice.load_circuit(request["deck"])
    raise_on_failure()
    sweeps = []
    for points, low, high in request["sweeps"]:
        ngspice.exec_command(f"ac lin {points} {low!r} {high!r}")
        raise_on_failure()
        sweeps.append([vector(name) for name in ("frequency", *request["vectors"])])
        ngspice.destroy()
    ngspice.remove_circuit()
    return sweeps


def _read_requests(requests: "queue.SimpleQueue[bytes]") -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    # The parent is gone. Leave at once, even from inside a hung simulation.
    os._exit(0)


def _reply(channel: BinaryIO, header: dict[str, Any], payload: bytes = b"") -> None:
    channel.write(json.dumps({**header, "bytes": len(payload)}).encode() + b"\n" + payload)
    channel.flush()


def main() -> None:
    gc.set_threshold(100_000)
    # Whatever the library prints by itself must not mix with the replies.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_read_requests, args=(requests,), daemon=True).start()
    messages: list[str] = []
    try:
        shut_out_user_settings()
        library = find_library()
        if library is None:
            _reply(channel, {"missing": True})
            os._exit(1)
        ngspice = start_ngspice(library, messages)
    except Exception as error:
        _reply(channel, {"broken": f"{type(error).__name__}: {error}"})
        os._exit(1)
    # A reply is larger than the pipe, and the next deck must not wait for it to be read.
    writer = ThreadPoolExecutor(1)
    while True:
        request = json.loads(requests.get())
        messages.clear()
        try:
            with scratch_folder(request["deck"]):
                sweeps = simulate(ngspice, request, messages)
        except (RuntimeError, NameError, KeyError, ValueError):
            writer.submit(
                _reply, channel, {"rejected": True, "messages": messages[:_KEPT_MESSAGES]}
            )
            continue
        header = {
            "version": ngspice.ngspice_version,
            "points": [len(sweep[0]) // _COMPLEX_BYTES for sweep in sweeps],
            "messages": messages[:],
        }
        writer.submit(_reply, channel, header, b"".join(map(b"".join, sweeps)))


if __name__ == "__main__":
    main()
