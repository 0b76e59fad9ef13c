# Static cores from an interatomic potential, which here is the EMT that comes with ASE:
#     weertman run config/examples/gold.yaml
# For an EAM file, write atoms: {eam: Cu_mishin1.eam.alloy, element: Cu, structure: fcc}. Add a drag to get laws.
materials:
  gold:
    atoms: {calculator: "ase.calculators.emt:EMT", element: Au, structure: fcc}
    plane_spacing: auto
    character: [screw, edge]
