"""Who works what, and when: a Latin square that is balanced for carry-over (Williams's)."""

from collections.abc import Sequence
from typing import NamedTuple

STRATEGIES = ("fixed", "mpstr")
# Condition c is scenario c mod 3 under strategy c mod 2, and a row is the first plus a shift. Its
# steps are all different, so that over six rows each condition follows each other once. Each half
# has all three scenarios.
FIRST_ROW = (0, 1, 5, 2, 4, 3)
# Rows three apart are opposite in strategy, so any even number of subjects is balanced for that.
SHIFTS = (0, 3, 1, 4, 2, 5)


class Session(NamedTuple):
    """`position` counts from 1 to 6 through both phases."""

    subject: str
    phase: int
    position: int
    scenario: str
    strategy: str


def running_order(subjects: int, scenarios: Sequence[str]) -> list[Session]:
    sessions = []
    for subject in range(subjects):
        name = f"S{subject + 1:02}"
        for place, first in enumerate(FIRST_ROW):
            condition = first + SHIFTS[subject % len(SHIFTS)]
            what = scenarios[condition % 3], STRATEGIES[condition % 2]
            sessions.append(Session(name, 1 + place // 3, 1 + place, *what))
    return sessions
