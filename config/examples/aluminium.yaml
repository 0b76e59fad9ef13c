# Dislocations on {111} in aluminium, from a whole γ-surface:
#     weertman run config/examples/aluminium.yaml
# The surface and the constants are those of the EAM potential of Mendelev et al. (2008), Al_mm.eam.fs.
materials:
  aluminium:
    lattice: {a: 4.04526 Å}
    plane: [1, 1, 1]
    burgers: [0.5, -0.5, 0]
    elastic: {C11: 110.2 GPa, C12: 61.4 GPa, C44: 32.6 GPa}
    density: 2707 kg/m^3
    gamma_surface:
      file: aluminium_111.csv
      vectors: [[0.5, -0.5, 0], [0.5, 0, -0.5]]
      slip_unit: fraction
      energy_unit: mJ/m^2
    plane_spacing: 2.3355 Å # a/√3
    character: [screw, edge]
    drag: 2e-5 Pa*s # for illustration: the potential does not give it
    stress: {linspace: [0 MPa, 300 MPa, 31]}
