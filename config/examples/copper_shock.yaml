# An edge dislocation in copper under a sudden stress. Above about 650 MPa it jumps past the first sonic speed:
#     weertman run config/examples/copper_shock.yaml
materials:
  copper_shock:
    lattice: {a: 3.615 Å}
    plane: [1, 1, 1]
    burgers: [0.5, -0.5, 0]
    elastic: {C11: 169.9 GPa, C12: 122.6 GPa, C44: 76.2 GPa}
    density: 8.93 g/cm^3
    gamma_surface: {intrinsic: 44 mJ/m^2, unstable: 162 mJ/m^2}
    character: edge
    drag: 5e5 Pa*s/m # for illustration
    stress: [0.1 GPa, 0.3 GPa, 0.6 GPa, 0.7 GPa, 1 GPa]
    transient: {duration: 20 ps}
