"""Runs Airside beside SUMO, OpenTaxi, AequilibraE and networkx, and prints ratios and peak memory.

Install the peers with `pip install -e '.[peers]'`. The command fails if two sides' answers differ,
or if a ratio is under its target.
"""

import argparse
import sys
from importlib.metadata import PackageNotFoundError, version

from benchmarks.harness import data_folder, machine, print_head, print_row
from benchmarks.peers import candidates, changi, nanjing, optimum
from benchmarks.peers.row import Row, UnlikeError

WORK = {"eclipse-sumo": nanjing, "opentaxi": changi, "aequilibrae": optimum, "networkx": candidates}


def _print(row: Row, release: str) -> None:
    print_row(
        *(row.work, f"{row.peer} {release}"),
        *(f"{side.cpu_s:.3g} s" for side in (row.theirs, row.ours)),
        *(f"{row.ratio:,.1f}×", f"{row.least_ratio:g}×" + ": missed" * row.missed),
        *(f"{side.peak_mb:.0f} MB" for side in (row.theirs, row.ours)),
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument("--only", action="append", choices=WORK, help="may be repeated")
    peers = parser.parse_args().only or list(WORK)
    try:
        releases = {peer: version(peer) for peer in peers}
    except PackageNotFoundError as error:
        sys.exit(f"{error.name} is not installed. Run: pip install -e '.[peers]'")
    if {"aequilibrae", "networkx"} & set(peers):
        data_folder()  # if it is missing, say so before the first long run
    print(f"Processor time on one core. {machine()}.\n")
    print_head("Work", "Peer", "Its time", "Ours", "Ratio", "Target", "Its memory", "Ours")
    rows: list[Row] = []
    for peer in peers:
        try:
            for row in WORK[peer].rows():
                _print(row, releases[peer])
                rows.append(row)
        except UnlikeError as error:
            sys.exit(f"{peer} did not do the same work. {error}")
    print(
        "\nWhat the peer and Airside found:", *(f"- {r.work}: {r.answers}." for r in rows), sep="\n"
    )
    return int(any(row.missed for row in rows))


if __name__ == "__main__":
    sys.exit(main())
