"""A layout file as a stream of text, whatever it was packed and encoded with."""

import codecs
import gzip
import io
import math
import zlib
from collections.abc import Generator
from pathlib import Path

from scenarios.errors import InputError
from scenarios.layouts import limits

CHUNK = 1 << 20  # characters
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "airside-western"
_INVISIBLE = {"\ufeff": "", "\x1a": "", "\xa0": " "}


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Worldwide files mix UTF-8 with Latin-1 from row to row."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WESTERN, _as_western)


def chunks(path: Path, limit: int) -> Generator[str, None, None]:
    """The file's text piece by piece, with plain line ends. `limit` is in characters."""
    try:
        with path.open("rb") as file:
            raw = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            text, count = io.TextIOWrapper(raw, _encoding(raw.peek(400)[:400]), _WESTERN), 0
            while chunk := text.read(CHUNK):
                count += len(chunk)
                limits.at_most(count, limit, "characters for this format")
                if count > 16 * CHUNK and count > limits.PACKING * file.tell():
                    raise InputError(
                        f"unpacks to more than {limits.PACKING} times its size, as no layout "
                        "does. If it is one, unpack it first."
                    )
                for old, new in _INVISIBLE.items():
                    chunk = chunk.replace(old, new)
                yield chunk
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short. Copy it again.") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None


def number(text: object, what: str, limit: float = 1e8) -> float:
    """A finite number. `what` begins the message of the InputError for anything else."""
    try:
        value = float(text) if isinstance(text, str | int | float) else math.nan
    except (ValueError, OverflowError):
        value = math.nan
    if not abs(value) <= limit:
        bounds = f" from -{limit:g} to {limit:g}" if math.isfinite(value) else ""
        shown = "" if text is None else str(text)[:40]
        raise InputError(f'{what} is "{shown}". Give a number{bounds}.')
    return value


def place(lat: object, lon: object, where: str) -> tuple[float, float]:
    return number(lat, f"{where}: latitude", 90), number(lon, f"{where}: longitude", 180)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
