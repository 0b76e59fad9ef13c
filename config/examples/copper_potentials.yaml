# Every copper potential of Debian's lammps-data, side by side. It needs `apt install lammps-data`:
#     weertman run config/examples/copper_potentials.yaml
# Add `relaxed: true` and `peierls: true` for real atoms, or a drag for the laws.
materials:
  copper_potentials:
    atoms:
      eam: /usr/share/lammps/potentials/Cu*.eam*
      element: Cu
      structure: fcc
    character: [screw, edge]
    plane_spacing: auto
