"""The dynamic equation k Z(v) û = f̂, for a wave of slip exp(ik(x − vt)), without units."""
