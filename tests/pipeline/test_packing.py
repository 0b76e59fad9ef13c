from hypothesis import given
from hypothesis import strategies as st

from weertman.pipeline.config.study_spec import parse_study
from weertman.pipeline.planning.packing import Packing

BUDGET = 2.0


def packing(sigmas, **settings):
    return Packing(parse_study({"m": [256, 1024, 4096], "sigma": sigmas, **settings}, {}, 10**6), "code")


SIGMAS = [i / 500 for i in range(400)]


def test_jobs_cover_the_grid_once_within_their_budget():
    packed = packing(SIGMAS)
    jobs = packed.jobs(BUDGET)
    points = [(point["sigma"], point["m"]) for job in jobs for point in packed.points(job)]
    assert len(set(points)) == len(points) == 1200
    assert max(map(packed.seconds, jobs)) <= BUDGET < 3 * sum(map(packed.seconds, jobs)) / len(jobs)
    assert len(packed.jobs(0)) == 1200


@given(st.floats(0.8, 0.999), st.integers(0, 400))
def test_a_new_sigma_disturbs_at_most_one_job(sigma, position):
    before = {job.name for job in packing(SIGMAS).jobs(BUDGET)}
    after = {
        job.name for job in packing([*SIGMAS[:position], sigma, *SIGMAS[position:]]).jobs(BUDGET, before)
    }
    assert len(before) > 20
    assert len(before - after) <= 1


def test_finished_jobs_are_kept_under_any_other_budget():
    packed = packing(SIGMAS)
    jobs = packed.jobs(BUDGET)
    for budget in 0, 1000:
        assert packed.jobs(budget, {job.name for job in jobs}) == jobs
    assert packed.find(jobs[3].name) == jobs[3]


def test_a_job_depends_on_its_points_and_not_on_how_they_are_written():
    one, other, changed = packing([0.1, 0.2]), packing([0.2, 0.1], order=[3]), packing([0.1, 0.2], order=2)
    assert one.jobs(100) == other.jobs(100) != changed.jobs(100)
    assert one.work(*one.jobs(100)) == other.work(*other.jobs(100))
