"""Times qbnb beside MAiNGO and SCIP at 1e-8 on one thread, and prints a Markdown table.

IbexOpt has no Python package. Its times were recorded on another machine together with MAiNGO's,
and are scaled by how much faster MAiNGO runs here.
"""

import argparse
import json
import multiprocessing
import os
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solvers import PEERS, Problem, Proof, silence

RUNS = 5
SUMMARIES = {
    "corpus": "the corpus",
    "bounded-at-once": "those of it that one interval evaluation bounds",
    "rest": "the rest of it",
    "dixon-szego": "Dixon-Szegő",
    "held-out": "held out",
}


@dataclass
class Row:
    """The seconds that each solver took to certify one problem."""

    name: str
    groups: list[str]
    ours: float
    peers: dict[str, float]
    recorded: dict[str, float]

    def ratio(self, limit: float) -> float:
        """How many times faster we are than the best peer, or at least are if none finished."""
        return min(self.peers.values(), default=limit) / self.ours


def ask(program: Path, *arguments: str) -> Any:
    """The JSON output of the program."""
    return json.loads(subprocess.check_output([program, *arguments, "--json"]))


def run_peer(peer: str, problem: Problem, limit: float) -> Proof | None:
    """Solves in a process of its own, since a peer may crash or overrun its limit."""
    with multiprocessing.Pool(1, silence) as pool:
        try:
            return pool.apply_async(PEERS[peer], (problem, limit)).get(2 * limit + 10)
        except Exception as error:  # noqa: BLE001 (the peers raise plain exceptions)
            print(f"{peer} failed: {error!r}", file=sys.stderr)
            return None


def measure(program: Path, entry: Any, listed: Any, limit: float) -> Row:
    """Our median over fresh processes, tracing included, and each peer's solve alone."""
    name, minimum = entry["name"], listed["minimum"]
    runs = [ask(program, "solve", name, "--threads", "1") for _ in range(RUNS)]
    if runs[0]["status"] != "converged":
        sys.exit(f"qbnb did not converge on {name}")
    peers = {}
    for peer in PEERS:
        proof = run_peer(peer, Problem(entry["formula"], entry["bounds"]), limit)
        if proof and abs(proof.minimum - minimum) > 1e-5 * max(1, abs(minimum)):
            print(f"{peer} gave {proof.minimum} for {name}, not {minimum}", file=sys.stderr)
        elif proof:
            peers[peer] = proof.seconds
    ours = statistics.median(run["seconds"] for run in runs)
    groups = listed["groups"]
    if "corpus" in groups and "bounded-at-once" not in groups:
        groups.append("rest")
    return Row(name, groups, ours, peers, entry.get("recorded_seconds", {}))


def add_ibex(rows: list[Row]) -> None:
    """Scales IbexOpt's recorded times to this machine."""
    both = [row for row in rows if "MAiNGO" in row.peers and "maingo" in row.recorded]
    if not both:
        return
    scale = statistics.geometric_mean(r.peers["MAiNGO"] / r.recorded["maingo"] for r in both)
    print(f"IbexOpt's recorded times are multiplied by {scale:.2f}.\n")
    for row in rows:
        if "ibex" in row.recorded:
            row.peers["IbexOpt"] = scale * row.recorded["ibex"]


def report(rows: list[Row], limit: float) -> None:
    """Prints the table, in milliseconds, and the geometric means."""
    columns = [*PEERS, "IbexOpt"]
    print(f"| Problem | qbnb | {' | '.join(columns)} | Ratio |\n|---|{'--:|' * 5}")
    for row in rows:
        cells = [f"{1e3 * row.peers[peer]:.1f}" if peer in row.peers else "-" for peer in columns]
        ratio = f"{'' if row.peers else 'over '}{row.ratio(limit):.0f}"
        print(f"| {row.name} | {1e3 * row.ours:.3f} | {' | '.join(cells)} | {ratio} |")
    print(
        "\n| Problems | Number | qbnb in all, ms | Geometric mean | Least |\n|---|--:|--:|--:|--:|"
    )
    for group, title in SUMMARIES.items():
        if members := [row for row in rows if group in row.groups]:
            ratios = [row.ratio(limit) for row in members]
            total, mean = sum(row.ours for row in members), statistics.geometric_mean(ratios)
            print(
                f"| {title} | {len(ratios)} | {1e3 * total:.1f} | {mean:.0f} | {min(ratios):.1f} |"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help="the qbnb-bench program")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each peer")
    parser.add_argument("names", nargs="*", help="problems to run (default: all)")
    arguments = parser.parse_args()
    entries = {
        e["name"]: e for e in json.loads(Path(__file__).with_name("problems.json").read_text())
    }
    if unknown := set(arguments.names) - set(entries):
        parser.error(f"no such problem: {', '.join(sorted(unknown))}")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    listed = {entry["name"]: entry for entry in ask(arguments.program, "list")}
    rows = []
    for name in arguments.names or entries:
        print(name, file=sys.stderr)
        rows.append(measure(arguments.program, entries[name], listed[name], arguments.time_limit))
    add_ibex(rows)
    report(rows, arguments.time_limit)


if __name__ == "__main__":
    main()
