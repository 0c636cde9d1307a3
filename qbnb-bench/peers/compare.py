"""Times qbnb beside MAiNGO and SCIP at 1e-8 on one thread, and prints a Markdown table.

Each solver is timed twice over: on its first solve in a fresh process, and on repeats in one process.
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


@dataclass(frozen=True)
class Times:
    """Seconds for a first solve, and for a repeated one."""

    first: float
    repeated: float


@dataclass
class Row:
    """The time that each solver took to certify one problem."""

    name: str
    groups: list[str]
    ours: Times
    peers: dict[str, Times]
    recorded: dict[str, float]

    def ratios(self, limit: float) -> tuple[float, float]:
        """How many times faster we are than the best peer, or at least are if none finished."""
        peers = self.peers.values()
        return (
            min((peer.repeated for peer in peers), default=limit) / self.ours.repeated,
            min((peer.first for peer in peers), default=limit) / self.ours.first,
        )


def ask(*command: str | Path) -> Any:
    """The JSON output of a command."""
    return json.loads(subprocess.check_output(command))


def run_peer(peer: str, problem: Problem, limit: float) -> list[Proof]:
    """Solves in a process of its own, since a peer may crash or overrun. Repeats a quick solve."""
    proofs: list[Proof] = []
    with multiprocessing.Pool(1, silence) as pool:
        while len(proofs) < RUNS and sum(proof.seconds for proof in proofs) < 0.5:
            try:
                proof = pool.apply_async(PEERS[peer], (problem, limit)).get(2 * limit + 10)
            except Exception as error:  # noqa: BLE001 (the peers raise plain exceptions)
                print(f"{peer} failed: {error!r}", file=sys.stderr)
                break
            if proof is None:
                break
            proofs.append(proof)
    return proofs


def measure(build: Path, entry: Any, listed: Any, limit: float) -> Row:
    """Our median, tracing included, and each peer's best solve, without building its model."""
    name, minimum = entry["name"], listed["minimum"]
    runs = [ask(build / "qbnb-bench", "solve", name, "--threads=1", "--json") for _ in range(RUNS)]
    if runs[0]["status"] != "converged":
        sys.exit(f"qbnb did not converge on {name}")
    first = statistics.median(run["seconds"] for run in runs)
    ours = Times(first, ask(build / "examples" / "warm_time", name))
    peers = {}
    for peer in PEERS:
        proofs = run_peer(peer, Problem(entry["formula"], entry["bounds"]), limit)
        if proofs and abs(proofs[0].minimum - minimum) > 1e-5 * max(1, abs(minimum)):
            print(f"{peer} gave {proofs[0].minimum} for {name}, not {minimum}", file=sys.stderr)
        elif proofs:
            peers[peer] = Times(proofs[0].seconds, min(proof.seconds for proof in proofs))
    groups = listed["groups"]
    if "corpus" in groups and "bounded-at-once" not in groups:
        groups.append("rest")
    return Row(name, groups, ours, peers, entry.get("recorded_seconds", {}))


def add_ibex(rows: list[Row]) -> None:
    """Scales IbexOpt's recorded times to this machine."""
    both = [
        (r.peers["MAiNGO"], r.recorded["maingo"])
        for r in rows
        if "MAiNGO" in r.peers and "maingo" in r.recorded
    ]
    if not both:
        return
    first = statistics.geometric_mean(here.first / there for here, there in both)
    repeated = statistics.geometric_mean(here.repeated / there for here, there in both)
    print(
        f"IbexOpt's recorded times are multiplied by {repeated:.2f}, and {first:.2f} for a first solve.\n"
    )
    for row in rows:
        if seconds := row.recorded.get("ibex"):
            row.peers["IbexOpt"] = Times(first * seconds, repeated * seconds)


def report(rows: list[Row], limit: float) -> None:
    """Prints the repeated solves in milliseconds, both ratios, and their geometric means."""
    columns = [*PEERS, "IbexOpt"]
    print(f"| Problem | qbnb | {' | '.join(columns)} | Ratio | First solve |\n|---|{'--:|' * 6}")
    for row in rows:
        cells = [f"{1e3 * row.ours.repeated:.3f}"]
        cells += [f"{1e3 * row.peers[p].repeated:.1f}" if p in row.peers else "-" for p in columns]
        cells += [f"{'' if row.peers else 'over '}{ratio:.0f}" for ratio in row.ratios(limit)]
        print(f"| {row.name} | {' | '.join(cells)} |")
    print("\n| Problems | Number | qbnb in all, ms | Ratio (least) | First solve (least) |")
    print("|---|--:|--:|--:|--:|")
    for group, title in SUMMARIES.items():
        if members := [row for row in rows if group in row.groups]:
            total = sum(row.ours.repeated for row in members)
            means = [
                f"{statistics.geometric_mean(ratios):.0f} ({min(ratios):.0f})"
                for ratios in zip(*(row.ratios(limit) for row in members), strict=True)
            ]
            print(f"| {title} | {len(members)} | {1e3 * total:.1f} | {' | '.join(means)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="cargo's release folder")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each peer")
    parser.add_argument("names", nargs="*", help="problems to run (default: all)")
    arguments = parser.parse_args()
    entries = {
        e["name"]: e for e in json.loads(Path(__file__).with_name("problems.json").read_text())
    }
    if unknown := set(arguments.names) - set(entries):
        parser.error(f"no such problem: {', '.join(sorted(unknown))}")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    listed = {
        entry["name"]: entry for entry in ask(arguments.build / "qbnb-bench", "list", "--json")
    }
    rows = []
    for name in arguments.names or entries:
        print(name, file=sys.stderr)
        rows.append(measure(arguments.build, entries[name], listed[name], arguments.time_limit))
    add_ibex(rows)
    report(rows, arguments.time_limit)


if __name__ == "__main__":
    main()
