"""One comparison, and the check that it is of like with like."""

from typing import NamedTuple


class Side(NamedTuple):
    cpu_s: float
    peak_mb: float


class Row(NamedTuple):
    """`peer` is a distribution's name. `answers` says what each side found."""

    work: str
    peer: str
    theirs: Side
    ours: Side
    least_ratio: float
    answers: str

    @property
    def ratio(self) -> float:
        return self.theirs.cpu_s / self.ours.cpu_s

    @property
    def missed(self) -> bool:
        return self.ratio < self.least_ratio


class UnlikeError(Exception):
    """The two sides did not do the same work, so their times cannot be compared."""


def agree(what: str, theirs: float, ours: float, within: float = 0.0) -> None:
    """`within` is a share of our value."""
    if not abs(theirs - ours) <= within * abs(ours):
        raise UnlikeError(f"{what}: the peer has {theirs:,.9g} and Airside has {ours:,.9g}.")
