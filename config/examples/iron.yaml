# An edge dislocation on {110}<111> in bcc iron:
#     weertman run config/examples/iron.yaml
# The γ-line and the constants are those of the EAM potential of Mendelev et al. (2003), Fe_mm.eam.fs.
# It has no plane_spacing, as the gradient term takes iron further from its atoms.
# The shear modulus and Poisson's ratio are Hill averages of C11, C12, C44 = 243.4, 145.1, 116.1 GPa.
materials:
  iron:
    gamma_line: {file: iron_110.csv, slip_unit: b, energy_unit: J/m^2}
    burgers: 2.4728 angstrom
    shear_modulus: 82.3 GPa
    poisson: 0.300
    density: 7967 kg/m^3
    character: edge
    drag: 0.5 # for illustration: the potential does not give it

studies:
  iron_convergence: # the fitted potential in an ordinary study; σ is the stress over the ideal strength
    potential: iron
    sigma: 0.5
    L_over_a: 80
    m: {geomspace: [512, 8192, 5]}
    method: [pcs, newton]
