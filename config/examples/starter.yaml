# Run this with `weertman run`, or with `snakemake --cores 4 --configfile` and this file's name.
# Only sigma is required. A setting takes one value, a [list], {linspace: [first, last, count]} or
# {geomspace: [first, last, count]}, and the study is the product of them all.
output: results

studies:
  my_grid: # writes results/my_grid/, with the data collapse, the orders and the best box
    sigma: 0.6
    L_over_a: {geomspace: [1.25, 40, 6]} # the box is [−L, L), in core widths; or L
    m: [512, 1024, 2048, 4096] # it has 2m nodes; or h_over_a
    order: [2, 3] # of the upwind derivative, 1 to 4
    # dt: 0.1
    # tails: refined # or constant
    # method: pcs # the paper's scheme. Also newton, euler, semi_implicit, lie and strang
    # potential: sinusoidal # or camel_hump, cubic, or the name of a force or a material below
    # alpha: 1 # the exponent of |∂x|, up to 2
    # gradient: 0 # λ in |∂x|^α − λΔ
    # profiles: true # false keeps the summary only

  # For numbers to publish, spectral needs no box, and is accurate to tol:
  # my_sweep: {potential: camel_hump, r: 5, sigma: {linspace: [0, 0.55, 12]}, method: spectral, tol: 1.0e-10}

# A force of your own, as a formula. A study names it as its potential, with `parameters: {k: [0, 0.1]}`.
# potentials:
#   skewed: {force: "sin(2*pi*eta) + k*cos(4*pi*eta)", bounds: [-0.3, 1.3]}

# From a tabulated γ-line to speed against stress:
# materials:
#   my_metal:
#     gamma_line: {file: gamma.csv, slip_unit: b, energy_unit: J/m^2}
#     burgers: 2.47 angstrom
#     shear_modulus: 82 GPa
#     poisson: 0.3
#     density: 7900 kg/m^3
#     character: [screw, edge] # or degrees. Any quantity can be a list or a range
#     drag: 0.5
#     stress: [1 GPa, 2 GPa] # by default, from 0 to near the ideal strength
#   my_crystal: # or from a γ-surface, with partials
#     gamma_surface: {intrinsic: 44 mJ/m^2, unstable: 162 mJ/m^2}
#     lattice: {a: 3.615 angstrom}
#     plane: [1, 1, 1]
#     burgers: [0.5, -0.5, 0]
#     elastic: {C11: 169.9 GPa, C12: 122.6 GPa, C44: 76.2 GPa}
#     density: 8.93 g/cm^3
#     character: edge
#     drag: 5e5 Pa*s/m
#     speed: all # in place of stress
