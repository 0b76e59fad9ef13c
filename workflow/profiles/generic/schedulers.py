"""How each scheduler submits, lists and cancels a job.

WEERTMAN_SCHEDULER (pbs, torque, sge, lsf or slurm) names the scheduler, if the guess is wrong.
WEERTMAN_SUBMIT_OPTIONS adds options to every submission, such as "-q long".
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

RECORDS = Path(".snakemake", "cluster_logs")  # each job's output and exit code, and whose they are


class Scheduler(NamedTuple):
    """The last three are patterns for the query's answer, tried in this order. {id} is the job's."""

    submit: str  # {mb}, {minutes}, {seconds} and {log} are filled in; the script is its standard input
    cancel: str
    query: str
    failed: str  # the job ended badly, or is in a state that it will never leave
    succeeded: str
    gone: str  # the job has left the queue, with no word of how


_PBS = (
    "qdel",
    "qstat -f {id}",
    r"(?i)exit_status = -?[1-9]\d*(?=[\s\S]*job_state = [CF])|job_state = "
    r"[CF](?=[\s\S]*exit_status = -?[1-9])"
    r"|job_state = H(?=[\s\S]*(too many failed attempts|Hold_Types = \w*[sp]\b))",
    r"(?i)job_state = [CF](?=[\s\S]*exit_status = 0)",
    r"(?i)job_state = [CF]|unknown job id|job has finished",
)
SCHEDULERS = {
    "pbs": Scheduler(
        "qsub -V -j oe -o {log} -S /bin/sh -l select=1:ncpus=1:mem={mb}mb -l walltime={seconds}", *_PBS
    ),
    "torque": Scheduler(
        "qsub -V -j oe -o {log} -S /bin/sh -l nodes=1:ppn=1,mem={mb}mb,walltime={seconds}", *_PBS
    ),
    "sge": Scheduler(
        "qsub -terse -V -cwd -j y -o {log} -S /bin/sh -l mem_free={mb}M,h_rt={seconds}",
        "qdel",
        "qstat -j {id}",
        r"(?im)^error reason.*|Job is in error state",  # what the list of jobs shows as Eqw
        r"(?!)",
        r"do not exist",
    ),
    "lsf": Scheduler(
        "bsub -o {log} -W {minutes} -R rusage[mem={mb}]",
        "bkill",
        "bjobs -noheader -o stat {id}",
        r"\b(EXIT|ZOMBI)\b",
        r"\bDONE\b",
        r"Job <\S+> is not found",
    ),
    "slurm": Scheduler(
        "sbatch --parsable --output={log} --mem={mb} --time={minutes}",
        "scancel",
        "squeue --noheader --states=all --format=%T:%r --jobs {id}",
        r"(?m)^(BOOT_FAIL|CANCELLED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|SPECIAL_EXIT|TIMEOUT)\b"
        r"|launch failed requeued held|JobHoldMaxRequeue|BadConstraints",
        r"(?m)^COMPLETED",
        r"\A(CLUSTER: \S+)?\s*\Z|Invalid job id",
    ),
}


def place_of(job):
    """A job's number, and the option that leads to it. After --clusters, SLURM's id is `number;cluster`."""
    number, _, cluster = job.partition(";")
    return number, f"--clusters={cluster}" if cluster else ""


def current():
    name = os.environ.get("WEERTMAN_SCHEDULER") or _guess()
    if name not in SCHEDULERS:
        sys.exit(f"No known scheduler: set WEERTMAN_SCHEDULER to one of {', '.join(SCHEDULERS)}")
    return SCHEDULERS["torque" if name == "pbs" and _is_torque() else name]


def _guess():
    """By the first folder of PATH that has one. SGE and SLURM may have a qsub too, so PBS comes last."""
    signs = [("lsf", "bsub"), ("slurm", "sbatch"), ("sge", "qconf"), ("pbs", "qsub")]
    if "SGE_ROOT" in os.environ:
        signs.insert(1, ("sge", "qconf"))
    found = (name for folder in os.get_exec_path() for name, sign in signs if shutil.which(sign, path=folder))
    return next(found, None)


def _is_torque():
    """It shares its commands' names with PBS Pro and OpenPBS, but has a momctl, and no `select`."""
    return bool(shutil.which("momctl") or shutil.which("trqauthd")) or ask("qstat --version")[1].startswith(
        "Version:"
    )


def ask(command):
    """A command's exit code and all that it prints. The code is 127 if it cannot be run."""
    try:
        reply = subprocess.run(
            command.split(), capture_output=True, encoding="utf-8", errors="replace", timeout=30
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return 127, str(error)
    return reply.returncode, reply.stdout + reply.stderr
