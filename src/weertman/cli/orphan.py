"""Ending a Snakemake whose `weertman run` was killed, so that it stops its jobs and frees its lock."""

import os
import select
import signal
import sys
from contextlib import suppress
from threading import Thread


def interrupt_family(process_id: int) -> None:
    """Send Ctrl-C to a process and its jobs, as a terminal would."""
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(process_id)
        for process in parent, *parent.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)


def end_with_follower() -> None:
    """Interrupt this process as soon as nothing reads its standard error."""
    if hasattr(select, "poll"):  # which Windows lacks
        Thread(target=_watch, args=(sys.stderr.fileno(),), daemon=True).start()


def _watch(stream: int) -> None:
    poll = select.poll()
    poll.register(stream, select.POLLERR)
    poll.poll()
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    interrupt_family(os.getpid())
