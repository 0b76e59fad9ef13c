"""Runs a box method."""

import numpy as np

from ...solution import Status
from ..equation import Equation
from ..front import Front
from ..initial import Initial, as_function
from ..options import Options
from .cure import march_with_cure
from .defaults import box_size, stable_step, time_step
from .diagnosis import explain
from .equations import Box, BoxProfile
from .march import march
from .newton import newton
from .schemes import SCHEMES, pcs

BOX_METHODS = (*SCHEMES, "newton")


def on_box(equation: Equation, method: str, options: Options, initial: Initial) -> Front:
    box = Box(equation, options, *box_size(equation, options))
    dt = options.dt or time_step(box, method)
    start = as_function(initial, equation, box.x)
    v = np.zeros(len(box.x)) if start is None else start(box.x) - box.eta_ref

    if method == "newton":
        marched = newton(box, v, dt, options.max_iterations)
    elif method == "pcs" and dt <= stable_step(box, method):
        marched = march_with_cure(box, pcs(box, dt), v, dt, dt, options.max_iterations)
    else:
        marched = march(box, SCHEMES[method](box, dt), v, dt, options.max_iterations)

    converged = marched.status is Status.CONVERGED
    return Front(
        equation=equation,
        status=marched.status,
        message=explain(box, method, dt, marched, None if start is None else v),
        velocity=marched.c if converged else np.nan,
        x=box.x,
        eta=marched.v + box.eta_ref,
        density=box.slope(marched.v, marched.c),
        history=np.array(marched.history),
        L=box.L,
        m=box.m,
        dt=dt,
        transforms=box.fft.count,
        with_tails=options.L is None and equation.alpha > 0.5,  # else the tails are not square-integrable
        weights=np.full(len(box.x), box.h),
        profile=BoxProfile(box.reference, box.x, marched.v),
    )
