"""A sweep of crystals in the pipeline, beside a Python loop that finds the same cores and stores nothing.

It needs `apt install lammps-data`. The times are CPU seconds of fresh processes, which take turns.
"""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from model_metal import REAL
from timing import machine, table

LOOP = """
import json, sys, warnings
from weertman.materials import Material, compute_crystal

warnings.simplefilter("ignore")
for potential, keys in json.loads(sys.argv[1]):
    crystal = compute_crystal(potential, structure="fcc", **keys)
    for character in "screw", "edge":
        Material(crystal, character=character).mobility()
"""
COPPER = sorted(map(str, REAL.glob("Cu*.eam*")))
NI_AL = str(REAL / "NiAlH_jea.eam.alloy")
ALLOYS = [{"Ni": 1 - share, "Al": share} for share in np.linspace(0, 0.12, 100).round(6).tolist()]
# The keys of `atoms`, the loop's arguments, and the rounds.
SWEEPS = {
    "8 copper potentials": (
        {"eam": COPPER, "element": "Cu"},
        [(file, {"element": "Cu"}) for file in COPPER],
        3,
    ),
    "100 compositions": (
        {"eam": NI_AL, "composition": ALLOYS},
        [(NI_AL, {"composition": one}) for one in ALLOYS],
        2,
    ),
}


def cpu_seconds(arguments, config):
    def spent():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(json.dumps(config))
        before = spent()
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
        return spent() - before


def row(name, atoms, of_loop, rounds):
    config = {"materials": {"m": {"atoms": atoms | {"structure": "fcc"}, "character": ["screw", "edge"]}}}
    commands = ["-c", LOOP, json.dumps(of_loop)], ["-m", "weertman", "run", "--cores", "2"]
    loop, pipeline = np.min([[cpu_seconds(one, config) for one in commands] for _ in range(rounds)], axis=0)
    return [name, f"{loop:.1f} s", f"{pipeline:.1f} s", f"{pipeline / loop:.2f}×"]


if __name__ == "__main__":
    machine()
    table(
        "Screening", ["sweep", "loop", "pipeline", "ratio"], [row(name, *one) for name, one in SWEEPS.items()]
    )
