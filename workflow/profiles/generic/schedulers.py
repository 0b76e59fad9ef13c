"""How each scheduler submits, lists and cancels a job.

WEERTMAN_SCHEDULER (pbs, sge, lsf or slurm) names the scheduler, if the guess is wrong.
WEERTMAN_SUBMIT_OPTIONS adds options to every submission, such as "-q long".
"""

import os
import shutil
import sys
from typing import NamedTuple


class Scheduler(NamedTuple):
    submit: str  # {mb}, {minutes}, {seconds} and {logs} are filled in; the script is its standard input
    query: str  # prints a job's state, and fails for a job that it has forgotten
    ended: str  # a pattern for the query's output once the job is over
    cancel: str


SCHEDULERS = {
    "pbs": Scheduler(
        "qsub -V -j oe -o {logs} -S /bin/sh -l mem={mb}mb,walltime={seconds}",
        "qstat -f",
        r"job_state = [CF]",
        "qdel",
    ),
    "sge": Scheduler(
        "qsub -terse -V -cwd -j y -o {logs} -S /bin/sh -l mem_free={mb}M,h_rt={seconds}",
        "qstat -j",
        r"do not exist",
        "qdel",
    ),
    "lsf": Scheduler(
        "bsub -o {logs}/%J.log -W {minutes} -R rusage[mem={mb}]",
        "bjobs -noheader -o stat",
        r"DONE|EXIT|not found",
        "bkill",
    ),
    "slurm": Scheduler(
        "sbatch --parsable --output={logs}/%j.log --mem={mb} --time={minutes}",
        "squeue --noheader --format=%T --jobs",
        r"\A\s*\Z",
        "scancel",
    ),
}


def current():
    name = os.environ.get("WEERTMAN_SCHEDULER")
    if name is None:  # SGE and SLURM may have a qsub too, so PBS comes last
        signs = {"lsf": "bsub", "sge": "qconf", "slurm": "sbatch", "pbs": "qsub"}
        name = next((name for name, command in signs.items() if shutil.which(command)), None)
    if name not in SCHEDULERS:
        sys.exit(f"No known scheduler: set WEERTMAN_SCHEDULER to one of {', '.join(SCHEDULERS)}")
    return SCHEDULERS[name]
