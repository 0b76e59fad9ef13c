"""A machine-learned potential's nickel, and its tungsten's screw.

It needs `pip install chgnet`, with PyTorch.
"""

from time import perf_counter

from chgnet.model.dynamics import CHGNetCalculator

from weertman.materials import Material, compute_crystal


class Counted(CHGNetCalculator):
    calls = 0

    def calculate(self, *arguments, **keywords):
        self.calls += 1
        super().calculate(*arguments, **keywords)


if __name__ == "__main__":
    calculator = Counted(use_device="cpu")
    start = perf_counter()
    crystal = compute_crystal(calculator, element="Ni", structure="fcc")
    print(f"{crystal}\n{calculator.calls} force calls, in {perf_counter() - start:.0f} s")
    for character in "screw", "edge":
        law = Material(crystal, character=character, plane_spacing="auto").mobility()
        width = f"{law.quartile_width[0] * 1e10:.4g} Å ± {law.quartile_width_uncertainty[0]:.1%}"
        print(f"{character}: {law.status[0]}, with a quartile_width of {width}")

    crystal = compute_crystal(calculator, element="W", structure="bcc", grid=12)  # its core needs fewer atoms
    calculator.calls = 0
    start = perf_counter()
    relaxed = Material(crystal, character="screw").relaxed_core()
    print(f"{relaxed}\n{calculator.calls} force calls, in {perf_counter() - start:.0f} s")
