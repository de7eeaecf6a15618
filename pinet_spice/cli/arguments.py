"""The slips that only a command line allows: an option twice, or one without its value."""

from collections.abc import Mapping, Sequence
from typing import Any

from pinet_spice.errors import InputError
from pinet_spice.inputs.options.quantities import Repeated
from pinet_spice.inputs.options.table import Option
from pinet_spice.notation import quoted


def require_values(options: Sequence[Option], words: Sequence[str]) -> None:
    """The parser takes whatever follows an option for its value, even the next option."""
    by_flag = {option.flag: option for option in options}
    remaining = iter(words)
    for word in remaining:
        if word == "--":
            return
        if word in by_flag and by_flag[word].metavar:
            value = next(remaining, "")
            is_flag = value.partition("=")[0] in (*by_flag, "--help")
            if is_flag or (by_flag[word].metavar in ("DIR", "FROM") and value.startswith("-")):
                raise InputError(
                    f"{word} needs a value, but is followed by {quoted(value)}. Give it one; "
                    f"if that is the value, write {quoted(f'{word}={value}')}."
                )


def given_once(
    options: Sequence[Option], typed: Mapping[str, Any], warnings: list[str]
) -> dict[str, Any]:
    """The options that were given. Of a value given twice the last counts, as scripts expect."""
    given = {}
    for option in options:
        if not (values := typed[option.name]):
            continue
        if option.is_repeatable or not option.metavar:
            given[option.name] = Repeated(values) if option.metavar else values
            continue
        given[option.name] = last = values[-1]
        if dropped := [quoted(value) for value in dict.fromkeys(values) if value != last]:
            warnings.append(
                f"{option.flag} is given more than once: {quoted(last)} is used, and "
                f"{' and '.join(dropped)} {'is' if len(dropped) == 1 else 'are'} dropped."
            )
    return given
