"""Makes sure, with OpenFst, that a fast result is also a right one."""

import math
import sys

import pynini
import pywrapfst as fst


def require(holds: object, complaint: str) -> None:
    if not holds:
        sys.exit(f"wrong result: {complaint}")


def best_cost(lattice: fst.Fst) -> float:
    if not lattice.num_states():
        return math.inf
    return float(fst.shortestdistance(lattice, reverse=True)[lattice.start()])


def require_cheapest(grammar: fst.MutableFst, lines: list[str], outputs: list[str]) -> None:
    grammar.arcsort("ilabel")
    for line, output in zip(lines, outputs, strict=True):
        lattice = fst.compose(pynini.accep(pynini.escape(line)), grammar)
        best = best_cost(lattice)
        ours = best_cost(fst.compose(lattice, pynini.accep(pynini.escape(output))))
        # OpenFst adds in 32 bits, so its own sums are this far off.
        is_cheapest = not output if best == math.inf else ours - best <= 0.02
        require(is_cheapest, f"{line!r} gives {output!r} at cost {ours}, not {best}")


def path_costs(paths: fst.Fst) -> list[float]:
    costs, stack = [], [(paths.start(), 0.0)]
    while stack:
        state, cost = stack.pop()
        costs.append(cost + float(paths.final(state)))
        stack += [(arc.nextstate, cost + float(arc.weight)) for arc in paths.arcs(state)]
    return sorted(cost for cost in costs if cost < math.inf)


def require_same_costs(ours: fst.Fst, right: fst.Fst) -> None:
    pairs = zip(path_costs(ours), path_costs(right), strict=True)
    require(all(abs(a - b) < 0.01 for a, b in pairs), "the paths' costs differ")


def require_same_machine(ours: fst.Fst, right: fst.Fst) -> None:
    require(ours.num_states() <= 1.1 * right.num_states(), "ours has more states")
    agree = fst.randequivalent(ours, right, npath=40, delta=0.1, max_length=300, seed=1)
    require(agree, "the machines differ on a random path")


def require_language(ours: fst.Fst, right: fst.Fst) -> None:
    trimmed = fst.arcmap(ours, map_type="rmweight").connect()
    if trimmed.num_states() or right.num_states():
        require(fst.equivalent(trimmed, right), "the languages differ")
