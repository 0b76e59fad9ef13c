"""Reading tables of fault energies and of loads: their columns, shifts, periods and repeats."""
