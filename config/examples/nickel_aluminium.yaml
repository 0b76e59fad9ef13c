# Random Ni–Al alloys with up to 12 % of aluminium, as average atoms. It needs `apt install lammps-data`:
#     weertman run config/examples/nickel_aluminium.yaml
# For one alloy, write composition: {Ni: 0.9, Al: 0.1}. The potential is that of Angelo, Moody and Baskes (1995).
materials:
  nickel_aluminium:
    atoms:
      eam: /usr/share/lammps/potentials/NiAlH_jea.eam.alloy
      structure: fcc
      composition: {linspace: [{Ni: 1}, {Ni: 0.88, Al: 0.12}, 7]}
    character: [screw, edge]
    plane_spacing: auto
