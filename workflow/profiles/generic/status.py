#!/usr/bin/env python3
"""Says whether a job is running, has succeeded or has failed.

For a failure it shows why, and the job's log.
"""

import json
import re
import sys
import time
from pathlib import Path

from schedulers import RECORDS, ask, current, place_of

GRACE = 20  # seconds for the exit code of a job that has left the queue to cross a network file system
TAIL = 15  # lines of a log

job = sys.argv[1]
number, place = place_of(job)
scheduler = current()
record_file = RECORDS / f"{job}.json"
record = json.loads(record_file.read_text()) if record_file.exists() else {}


def read(path):
    return Path(path).read_text("utf-8", "replace") if Path(path).is_file() else ""


def since(event):
    """The seconds since this was first seen."""
    if event not in record:
        record[event] = time.time()
        record_file.write_text(json.dumps(record))
    return time.time() - record[event]


def failed(reason):
    output = f"{record['stem']}.log" if record else ""
    words = "\n".join(
        [
            f"Error: cluster job {job} {reason}." + f" Its output is {output}" * bool(output),
            *read(output).splitlines()[-TAIL:],
        ]
    )
    print(words, file=sys.stderr)
    for log in map(Path, record.get("logs", [])):
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8") as file:
            print(words, file=file)
    return "failed"


def status():
    if record and (code := read(f"{record['stem']}.exit").strip()):
        return "success" if code == "0" else failed(f"ended with exit code {code}")
    code, answer = ask(f"{scheduler.query.format(id=number)} {place}")
    if code in (126, 127) or (code and not answer.strip()):  # no answer is no news of the job
        if record and "unanswered" not in record:
            since("unanswered")
            print(
                f"Warning: cannot ask about job {job}, "
                f"so it will not show if it is killed: {answer.strip()[:100]}",
                file=sys.stderr,
            )
        return "running"
    if match := re.search(scheduler.failed, answer):
        ask(f"{scheduler.cancel} {place} {number}")  # one that is stuck would stay in the queue
        return failed(f"was stopped or is stuck: {' '.join(match[0].split())[:200]}")
    if re.search(scheduler.succeeded, answer):
        return "success"
    if not re.search(scheduler.gone, answer):
        return "running"
    if not record:  # it was not submitted from here, so Snakemake must judge it by its files
        return "success"
    return (
        failed("left the queue without finishing, so it was killed") if since("gone") > GRACE else "running"
    )


print(status())
