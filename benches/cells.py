"""The cells of {7,3}, beside hypertiling's GRC kernel. Run it as `python3 benches/cells.py`.

Both sides are warm, and give the median of several runs. The peer is timed in its fastest mode,
which keeps the coordinates of one sector in seven and makes the rest on demand; hyperfold places
every cell. With neighbours, the peer makes its list of every cell's neighbours in whichever mode is
faster, and hyperfold builds the cells and visits every neighbour of each.
"""

import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import harness
from harness import Row

harness.require("hypertiling==1.5.1", "numba")

from hypertiling import HyperbolicTiling  # noqa: E402


def peer_cells(levels: int, sector: bool = True, nbrs: bool = False) -> Any:
    return HyperbolicTiling(7, 3, levels, kernel="GRC", sector=sector, tiling=True, nbrs=nbrs)


def peer_neighbours(levels: int, sector: bool) -> Any:
    return peer_cells(levels, sector, nbrs=True).get_nbrs_list()


def median_seconds(work: Callable[[], object], runs: int) -> float:
    return statistics.median(harness.best_time(work, 1) for _ in range(runs))


def main() -> None:
    for sector in (True, False):
        peer_neighbours(5, sector)
    peer_cells(5)

    figures = harness.hyperfold("bench", "cells").report["figures"]
    ours = {figure["name"]: figure["value"] / 1e3 for figure in figures}
    small, large = (harness.hyperfold("cells", "--levels", levels) for levels in (11, 15))
    middle = harness.hyperfold("cells", "--levels", 13)
    counts = {run.report["levels"]: run.report["cells"] for run in (small, middle, large)}
    if len(peer_cells(11)) != counts[11]:
        raise SystemExit("the two sides do not build the same cells")

    rows = []
    for levels, runs in ((11, 15), (15, 3)):
        peer = median_seconds(partial(peer_cells, levels), runs)
        rows.append(Row(f"{levels} levels", ours[f"cells, {levels} levels"], peer, 10))
    peer = min(median_seconds(partial(peer_neighbours, 11, sector), 3) for sector in (True, False))
    rows.append(Row("11 levels, neighbours", ours["cells and neighbours, 11 levels"], peer, 100))
    rows.append(Row("peak memory a cell, 15 levels", large.peak_bytes / counts[15], 100, 1, "B"))
    harness.print_table(rows)

    print()
    for levels, count in counts.items():
        nanoseconds = 1e9 * ours[f"cells, {levels} levels"] / count
        print(f"{levels} levels, {count} cells: {nanoseconds:.1f} ns a cell")
    for name in filter(lambda name: "frame" in name, ours):
        print(f"{name}: {1e3 * ours[name]:.0f} ms")


if __name__ == "__main__":
    main()
