# The superdislocations of Ni₃Al, each of four partials. It needs `apt install lammps-data` for the potential:
#     weertman run config/examples/ni3al.yaml
# The potential is that of Angelo, Moody and Baskes (1995).
materials:
  ni3al:
    atoms:
      eam: /usr/share/lammps/potentials/NiAlH_jea.eam.alloy
      structure: L1_2 # or a CIF, POSCAR or other file of your own, and then no elements
      elements: [Ni, Al]
    character: [screw, edge]
    plane_spacing: auto
