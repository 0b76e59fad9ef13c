"""What a crystal costs. A cold solve builds a new material, and keeps nothing but the γ-surface."""

import resource
import warnings

import numpy as np
from timing import machine, race, table

import weertman
from weertman.materials import Material, SlipSystem, gamma_surface
from weertman.pipeline.config.file import load_file

EXAMPLES = weertman.snakefile().parent / "config" / "examples"
TERM = {"plane_spacing": "auto"}


def example(name, **fault):
    """The example's γ-surface, and the arguments of its edge dislocation with no gradient term."""
    keys = load_file(EXAMPLES / f"{name}.yaml")["materials"][name]
    fault = keys["gamma_surface"] | fault
    fault |= {"file": EXAMPLES / fault["file"]} if "file" in fault else {}
    surface = gamma_surface(SlipSystem(keys["lattice"], keys["plane"], keys["burgers"]), **fault)
    return {"fit": surface, "character": "edge"} | {key: keys[key] for key in ("elastic", "density", "drag")}


def law(arguments, *stress, **speed):
    return lambda: Material(**arguments).mobility(*stress, **speed)


if __name__ == "__main__":
    machine()
    warnings.simplefilter("ignore", weertman.AccuracyWarning)
    copper, weak = example("copper"), example("copper", intrinsic="10 mJ/m^2")
    runs = {
        "copper edge at rest, partials 36 Å apart": law(copper, "0 Pa"),
        "the same, 156 Å apart": law(weak, "0 Pa"),
        "copper edge at 100 MPa": law(copper, "100 MPa"),
        "50 stresses up to 500 MPa": law(copper, [f"{tau} MPa" for tau in np.linspace(0, 500, 50)]),
        "the 50 default stresses, up to 3.7 GPa": law(copper),
        "copper edge at 1 km/s": law(copper, speed="1 km/s"),
        "the whole diagram": law(copper, speed="all"),
        "aluminium edge at rest": law(example("aluminium"), "0 Pa"),
        "row 1 with the gradient term": law(copper | TERM, "0 Pa"),
        "row 3 with it": law(copper | TERM, "100 MPa"),
        "row 6 with it": law(copper | TERM, speed="1 km/s"),
        "reading and fitting aluminium's surface": lambda: example("aluminium"),
    }
    times = race(*runs.values(), rounds=15)
    against = [None, 0, None, 2, 2, None, 5, None, 0, 2, 5, None]
    rows = [
        [name, f"{time * 1e3:.3g}", "" if k is None else f"{time / times[k]:.1f}× row {k + 1}"]
        for name, time, k in zip(runs, times, against, strict=True)
    ]
    table("Crystals", ["case", "time (ms)", "ratio"], rows)
    print(f"The diagram has {len(runs['the whole diagram']().speed)} points.")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
