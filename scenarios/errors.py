"""The errors that Airside raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class AirsideError(Exception):
    """The base of Airside's own errors."""


class InputError(AirsideError):
    """A file, option or setting cannot be used. The message says what, where and what to do."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A hint to end a message with: the closest choice, or all of them if they are few."""
    known = sorted(set(choices))
    by_case = {choice.casefold(): choice for choice in known}
    if close := get_close_matches(word.casefold(), by_case, n=1):
        return f' Did you mean "{by_case[close[0]]}"?'
    return f" Choose from {', '.join(known)}." if 0 < len(known) <= 16 else ""
