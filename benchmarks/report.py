#!/usr/bin/env python3
"""Turns the table of bench.py into Markdown (solved files, PAR-2, ratios, memory, losses) and a cactus plot."""
import argparse
import re
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Iterable, NamedTuple, Sequence

from counters import OURS, PEERS

LABELS = {"icd": "icd-solve", "icd-1": "one thread", "sharpsat-td": "SharpSAT-TD", "ganak": "Ganak"}
# The families with a speed target, and the seconds that the faster peer must need for a file to count.
TARGETS = (("cover|one-in-three|grid", 10), ("vertex", 1))


def label(counter: str) -> str:
    return LABELS.get(counter, counter)


class Run(NamedTuple):
    verdict: str
    answer: str
    seconds: float
    megabytes: float
    limit: float
    decisions: float  # these two are 0 where they are not known
    ticks: float

    @property
    def solved(self) -> bool:
        return self.verdict == "right"


Runs = dict[str, dict[str, Run]]


def load(table: Path) -> Runs:
    runs: Runs = defaultdict(dict)
    for line in table.read_text().splitlines():
        case, counter, verdict, answer, *numbers = line.split("\t")
        runs[case][counter] = Run(verdict, answer, *map(float, numbers))
    return runs


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    body = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    if body:
        print(f"### {title}\n", "| " + " | ".join(header) + " |", "|---" * len(header) + "|", *body, "", sep="\n")


def set_of(case: str) -> str:
    return "/".join(case.split("/")[:2 if case.startswith("competition") else 1])


def grouped(runs: Runs, families: bool) -> dict[str, Runs]:
    groups: dict[str, Runs] = defaultdict(dict)
    for case, own in runs.items():
        if not families or case.startswith("public"):
            groups[case.split("/")[1] if families else set_of(case)][case] = own
    return groups


def score(runs: Runs, counter: str) -> str:
    own = [each[counter] for each in runs.values() if counter in each]
    par2 = sum(run.seconds if run.solved else 2 * run.limit for run in own) / max(len(own), 1)
    return f"{sum(run.solved for run in own)} ({par2:.2f} s)" if own else ""


def time_of(own: dict[str, Run], counter: str) -> str:
    if counter not in own:
        return ""
    return f"{own[counter].seconds:.2f}" if own[counter].solved else f"> {own[counter].limit:g}"


def best_peer(own: dict[str, Run]) -> Run:
    """An unsolved file took its whole limit, so a ratio to it is a lower bound."""
    return min((run for name, run in own.items() if name in PEERS), key=lambda run: run.seconds,
               default=Run("unsolved", "", 0, 0, 0, 0, 0))


def ratio_row(runs: Runs, pattern: str, least: float) -> list[str]:
    chosen = [own for case, own in runs.items()
              if re.match(f"generated/({pattern})-", case) and best_peer(own).seconds >= least]
    both = [own for own in chosen if all(own[name].solved for name in OURS if name in own)]
    row = [pattern.replace("|", ", "), f"{least:g} s", f"{len(both)} of {len(chosen)}"]
    bound = "" if all(best_peer(own).solved for own in both) else "at least "
    for name in OURS:
        ratios = [best_peer(own).seconds / own[name].seconds for own in both if name in own]
        row.append(f"{bound}{statistics.geometric_mean(ratios):.0f}" if ratios else "")
    return row if chosen else []


def speedup_row(name: str, runs: Runs, faster: str, slower: str) -> list[object]:
    """Over the files that either solves, with the limit for the time of the other if it does not."""
    pairs = [(own[faster], own[slower]) for own in runs.values() if faster in own and slower in own]
    ratios = [b.seconds / a.seconds for a, b in pairs if a.solved or b.solved]
    if not ratios:
        return []
    return [name, label(faster), label(slower), len(ratios), f"{statistics.geometric_mean(ratios):.2f}"]


def memory_row(runs: Runs, ours: str, peer: str) -> list[object]:
    pairs = [(own[ours].megabytes, own[peer].megabytes) for own in runs.values()
             if all(name in own and own[name].solved for name in (ours, peer))]
    if not pairs:
        return []
    return [LABELS[ours], LABELS[peer], len(pairs), sum(a > b for a, b in pairs),
            *(f"{sorted(side)[len(side) // 2]:.0f} / {max(side):.0f}" for side in zip(*pairs))]


def is_loss(own: dict[str, Run]) -> bool:
    peer, ours = best_peer(own), own.get("icd-1")
    return ours is not None and peer.solved and (not ours.solved or ours.seconds > 1.5 * peer.seconds + 0.5)


def draw_cactus(groups: dict[str, Runs], counters: Sequence[str], picture: Path) -> None:
    shown = [name for name in ("public", "competition/mc") if name in groups]
    script = ["set terminal svg size 900,380 background 'white' font 'sans,12'",
              f"set multiplot layout 1,{max(len(shown), 1)}", "set logscale y", "set key bottom right", "set grid",
              "set xlabel 'files solved'", "set ylabel 'seconds'"]
    for name in shown:
        script += [f"set title '{name}'",
                   "plot " + ", ".join(f"'-' with steps lw 2 title '{label(each)}'" for each in counters)]
        for counter in counters:
            times = sorted(own[counter].seconds for own in groups[name].values()
                           if counter in own and own[counter].solved)
            script += [*(f"{count} {seconds}" for count, seconds in enumerate(times, 1)), "e"]
    if shown:
        drawn = subprocess.run(["gnuplot"], input="\n".join([*script, "unset multiplot\n"]), text=True, check=True,
                               stdout=subprocess.PIPE)
        picture.write_text(drawn.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--cactus", type=Path, help="the SVG file; by default beside the table")
    args = parser.parse_args()
    runs = load(args.table)
    counters = list(dict.fromkeys(name for own in runs.values() for name in own))
    labels = [label(name) for name in counters]
    for title, families in (("Files solved (PAR-2)", False), ("Public files by family", True)):
        print_table(title, ["", "files", *labels], ([name, len(own), *(score(own, each) for each in counters)]
                                                    for name, own in grouped(runs, families).items()))
    for title, chosen in (("Generated files (seconds)", [case for case in runs if case.startswith("generated")]),
                          ("Long runs (seconds)", [case for case, own in runs.items()
                                                   if max(run.limit for run in own.values()) > 20]),
                          ("Losses (seconds)", [case for case in runs if is_loss(runs[case])])):
        print_table(title, ["", *labels], ([Path(case).name, *(time_of(runs[case], each) for each in counters)]
                                           for case in chosen))
    print_table("Times faster than the faster peer (geometric mean)",
                ["families", "peer needs", "files", *(LABELS[name] for name in OURS)],
                filter(None, (ratio_row(runs, *target) for target in TARGETS)))
    print_table("Times as fast (geometric mean)", ["", "counter", "beside", "files", "ratio"],
                filter(None, (speedup_row(name, own, "icd", "icd-1") for name, own in grouped(runs, False).items())))
    print_table("Peak memory", ["", "beside", "files both solve", "ours is larger", "ours, median / most MB", "theirs"],
                filter(None, (memory_row(runs, ours, peer) for ours in OURS for peer in counters if peer in PEERS)))
    print("Wrong counts:", ", ".join(f"{case} ({name})" for case, own in runs.items() for name, run in own.items()
                                     if run.verdict == "WRONG") or "none")
    draw_cactus(grouped(runs, False), counters, args.cactus or args.table.with_suffix(".svg"))


if __name__ == "__main__":
    main()
