"""What the tests and the benchmarks compare with: other solvers, closed forms and seeded cases."""
