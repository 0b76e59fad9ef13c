"""The mathematics of fault energies: their symmetry, their fits, and their wells and paths."""
