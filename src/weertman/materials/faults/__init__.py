"""Fault energies: reading them, their periods and symmetry, their fits, and their wells and paths."""
