"""A dislocation that accelerates: a load in, and its motion to a tolerance out, both in SI units."""

from dataclasses import replace
from time import perf_counter

import numpy as np

from ...results.variables import A_TRANSIENT
from ...solution import Status
from ..steady.dislocation import Dislocation
from .convergence import Cost, Report, converge, cost_of, share_in_reach
from .load import STEADY_REMEDY, TransientSettings, stress_at
from .motion import Motion, motion_of
from .resolution import Scales
from .setting_up import MISFIT, Setup
from .stored import StoredMotion


class Dynamics:
    """The transients of one dislocation. They share the fit of its poles."""

    def __init__(self, dislocation: Dislocation):
        self._dislocation = dislocation
        self._burgers = dislocation.model.fault.burgers
        self._strength = dislocation.model.fault.strength
        self._setup = Setup(dislocation)

    def _scales(self, settings: TransientSettings) -> Scales | None:
        """The scales of a run; None if it has no core to start from. One that is out of reach is refused."""
        core = self._setup.start(settings.initial_speed).core
        if core is None:
            return None
        scales = self._setup.scales(core, settings.duration)
        share = share_in_reach(scales, settings.tol)
        if share == 0:
            raise ValueError(f"the partials are too far apart to follow in time to this tol. {STEADY_REMEDY}")
        if share < 1:
            raise ValueError(
                f"duration: {settings.duration * 1e12:.4g} ps would take too long. At a tol of "
                f"{settings.tol:g}, up to {int(share * settings.duration * 1e12)} ps are possible here. "
                f"{STEADY_REMEDY}"
            )
        return scales

    def cost(self, settings: TransientSettings) -> Cost:
        """The estimate for one load."""
        scales = self._scales(settings)
        return Cost(0.0, 0.0) if scales is None else cost_of(scales, settings.tol)

    def run(self, stress: float, settings: TransientSettings, report: Report) -> StoredMotion:
        started = perf_counter()
        with np.errstate(all="ignore"):
            motion = self._motion(stress, settings, report)
        steady = self._setup.steady(stress)
        steady_speed = np.nan if steady is None else steady.speed
        motion = replace(motion, stress=stress, steady_speed=steady_speed, wall_time=perf_counter() - started)
        return self._stored(motion, settings)

    def unstarted(self, stress: float, settings: TransientSettings) -> StoredMotion:
        """All that is known without a run."""
        return self._stored(Motion(status=Status.FAILED, message="", stress=stress), settings)

    def _stored(self, motion: Motion, settings: TransientSettings) -> StoredMotion:
        traits = self._dislocation.model.traits | A_TRANSIENT
        return StoredMotion(motion, self._dislocation.constants, traits, settings.duration)

    def _motion(self, stress: float, settings: TransientSettings, report: Report) -> Motion:
        start = self._setup.start(settings.initial_speed)
        scales = self._scales(settings)
        if start.core is None or scales is None:
            return Motion(status=start.status, message=f"There is no core to start from. {start.message}")
        pieces = settings.pieces(stress, start.stress)
        scenario = self._setup.scenario(start.core, stress, pieces, settings, scales)
        run, error, steps = converge(scenario, scales, settings.tol, report)
        if scenario.poles.misfit > MISFIT * settings.tol:
            error = max(error, scenario.poles.misfit / MISFIT)

        reverse, forward = self._dislocation.landscape.strengths
        last_load = stress_at(pieces, run.stop_time * self._setup.time) / self._strength
        if scenario.end < scenario.duration and not reverse < last_load < forward:
            run = run._replace(status=Status.PAST_STRENGTH)  # whatever befell the core, this is its cause
        motion = motion_of(run, error, scenario, settings, pieces, self._burgers, self._setup.speed)
        return replace(motion, regime=self._dislocation.medium.regime(motion.speed), iterations=steps)
