"""Measures Ninefold beside its peers, and prints the tables of docs/benchmarks.md."""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks import (
    fault_trees,
    fronts,
    plants,
    repairable_peer,
    reports,
    simulation,
    solvers,
    window,
)

PARTS = {
    "main": solvers.main_job,
    "series": solvers.series,
    "scale": solvers.scale,
    "diagrams": solvers.diagrams,
    "missions": solvers.missions,
    "models": plants.models,
    "peer": repairable_peer.beside_repyability,
    "shapes": plants.shapes,
    "fronts": fronts.speed,
    "metaheuristics": fronts.quality,
    "reports": reports.after_the_solve,
    "simulation": simulation.rare_failures,
    "window": window.window,
}

parser = argparse.ArgumentParser(prog="python bootstrap.py benchmark", description=__doc__)
parser.add_argument(
    "parts",
    nargs="*",
    metavar="PART",
    help=f"of {', '.join(PARTS)} (default: all, or none with --trees)",
)
parser.add_argument(
    "--complex", type=Path, metavar="FOLDER", help="of .rbd files and expected.json"
)
parser.add_argument(
    "--trees", type=Path, metavar="FOLDER", help="of Open-PSA files and expected.json"
)
options = parser.parse_args()
if unknown := set(options.parts) - PARTS.keys():
    parser.error(f"no such part: {', '.join(unknown)}")
libraries = ", ".join(
    f"{name} {version(name)}" for name in ("numba", "scipy", "RePyability", "pymoo")
)
print(
    f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}"
)
for name in options.parts or ([] if options.trees else PARTS):
    print(f"\n## {name}\n")
    PARTS[name]()
if options.trees:
    print("\n## fault trees\n")
    fault_trees.beside_scram(options.trees)
if options.complex:
    print("\n## complex\n")
    solvers.complex_structures(options.complex)
