"""The one family of exceptions."""

from __future__ import annotations

from typing import Any


class PinetError(Exception):
    """Base of every error that pinet-spice raises on purpose."""


class InputError(PinetError, ValueError):
    """A value, file or folder cannot be used. The message names the cause and a way out."""


class SimulatorError(PinetError):
    """ngspice is missing, died or hung. `design` holds the unverified design, if there is one."""

    design: Any = None


class NetlistRejected(SimulatorError):
    """ngspice ran, but could not solve the circuit. The message keeps its output."""
