"""An ASE calculator in; a crystal's constants and fault energies out. Units here are ASE's: eV and Å."""
