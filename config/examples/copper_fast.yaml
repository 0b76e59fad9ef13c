# The whole stress–speed diagram of an edge dislocation in the copper of copper.yaml, past the sonic speeds.
# It has no plane_spacing, as no atoms confirm the gradient term at such speeds.
#     weertman run config/examples/copper_fast.yaml
materials:
  copper_fast:
    lattice: {a: 3.615 Å}
    plane: [1, 1, 1]
    burgers: [0.5, -0.5, 0]
    elastic: {C11: 169.9 GPa, C12: 122.6 GPa, C44: 76.2 GPa}
    density: 8.93 g/cm^3
    gamma_surface: {intrinsic: 44 mJ/m^2, unstable: 162 mJ/m^2}
    character: edge
    drag: 5e5 Pa*s/m # for illustration
    speed: all
