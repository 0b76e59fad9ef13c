# The run that wrote the files beside this one, in format 1 at 810a2d3. Never write them again.
materials:
  surface:
    gamma_surface:
      file: surface.txt
      vectors: [[1/2, -1/2, 0], [1/2, 0, -1/2]]
      slip_unit: fraction
      energy_unit: mJ/m^2
    lattice: {a: 4.04526 Å}
    plane: [1, 1, 1]
    burgers: [1/2, -1/2, 0]
    elastic: {C11: 105.87 GPa, C12: 59.31 GPa, C44: 30.45 GPa}
    density: 2707 kg/m^3
    character: 60
    drag: 2e-5 Pa*s
    stress: [0 MPa, 100 MPa, 9 GPa]
    figures: false
  sweep:
    gamma_line: {file: iron_110.csv, slip_unit: b, energy_unit: J/m^2}
    burgers: [2.4728 Å, 2.5 Å]
    shear_modulus: [80 GPa, 82.3 GPa]
    poisson: 0.3
    density: 7967 kg/m^3
    character: [screw, edge]
    drag: [0.3, 0.5]
    stress: [-1 GPa, 2 GPa]
    profiles: false
    figures: false
  speeds:
    gamma_surface: {intrinsic: [44 mJ/m^2, 60 mJ/m^2], unstable: 162 mJ/m^2}
    lattice: {a: 3.615 Å}
    plane: [1, 1, 1]
    burgers: [1/2, -1/2, 0]
    elastic: {C11: 169.9 GPa, C12: 122.6 GPa, C44: 76.2 GPa}
    density: 8.93 g/cm^3
    character: edge
    drag: 5e5 Pa*s/m
    escaig: [0 MPa, 50 MPa]
    speed: [1 km/s, 2 km/s, 3 km/s]
    profiles: false
    figures: false
  line_speeds:
    gamma_line: {file: iron_110.csv, slip_unit: b, energy_unit: J/m^2}
    burgers: 2.4728 Å
    shear_modulus: 82.3 GPa
    poisson: 0.3
    density: 7967 kg/m^3
    character: edge
    drag: 0.5
    speed: [1 km/s, 3.1 km/s, 4.8 km/s]
    figures: false
