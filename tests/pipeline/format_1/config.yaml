# The run that wrote the files beside this one, in format 1. Never write them again.
studies:
  study: {sigma: [0.5, 2], tails: [refined], L: 4, m: 32, dt: 0.1, figures: false}
materials:
  material:
    gamma_line: {file: iron_110.csv, slip_unit: b, energy_unit: J/m^2}
    burgers: 2.4728 angstrom
    shear_modulus: 82.3 GPa
    density: 7967 kg/m^3
    character: screw
    drag: 0.5
    stress: 1 GPa
