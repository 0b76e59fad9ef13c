# Partial dislocations on {111} in a model copper, from its two fault energies:
#     weertman run config/examples/copper.yaml
materials:
  copper:
    lattice: {a: 3.615 Å}
    plane: [1, 1, 1]
    burgers: [0.5, -0.5, 0]
    elastic: {C11: 169.9 GPa, C12: 122.6 GPa, C44: 76.2 GPa}
    density: 8.93 g/cm^3
    gamma_surface: {intrinsic: 44 mJ/m^2, unstable: 162 mJ/m^2}
    plane_spacing: auto
    character: [screw, 30, 60, edge]
    drag: 5e5 Pa*s/m # for illustration
    stress: {linspace: [0 MPa, 100 MPa, 21]}
