"""Our Rayleigh and sonic speeds beside those of others."""

from references.wave_speeds import comparisons
from timing import table

if __name__ == "__main__":
    rows = [[case, f"{ours:.2f}", f"{theirs:.2f}", source] for case, ours, theirs, source in comparisons()]
    table("Speeds in m/s", ["case", "ours", "theirs", "from"], rows)
