"""A Python that starts with the slow libraries loaded: most of a short run's time would go to loading them.

`python()` is a program that takes `-m MODULE …`. It asks a server of this test process to fork, and to run
the module there with the program's folder, environment and streams. What that starts in turn is warm too.
Our own package is loaded afresh each time. Signals and limits do not reach the fork: such tests start cold.
"""

import atexit
import gc
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
import warnings
from functools import cache
from importlib import import_module
from pathlib import Path

LIBRARIES = [
    *("snakemake.cli", "snakemake.workflow", "netCDF4", "xarray", "pint", "ase", "psutil", "tqdm"),
    *("scipy.constants", "scipy.fft", "scipy.integrate", "scipy.interpolate", "scipy.optimize"),
]
CLIENT = """#!{python} -SE
import json, os, socket, sys
with socket.socket(socket.AF_UNIX) as server:
    server.connect({address!r})
    socket.send_fds(server, [b" "], [0, 1, 2])
    server.sendall(json.dumps([sys.argv, os.getcwd(), dict(os.environ)]).encode() + b"\\n")
    sys.exit(int(server.recv(8)))
"""


@cache
def python():
    folder = tempfile.TemporaryDirectory()
    address, program = Path(folder.name, "socket"), Path(folder.name, "python")
    program.write_text(CLIENT.format(python=sys.executable, address=str(address)))
    program.chmod(0o755)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(address))
        listener.listen()
        number = listener.fileno()
        server = subprocess.Popen(
            [sys.executable, "-P", __file__, str(number)], stdin=subprocess.PIPE, pass_fds=[number]
        )
    atexit.register(folder.cleanup)
    atexit.register(server.communicate)  # it ends with its input
    return str(program)


def load_libraries():
    for name in LIBRARIES:
        import_module(name)
    from matplotlib.figure import Figure

    figure = Figure()
    figure.suptitle(r"$\eta$")  # which builds the parser of mathematics
    for form in "png", "pdf":
        figure.savefig(os.devnull, format=form)
    gc.freeze()


def next_request(listener):
    """The server stays in this loop. It returns in a fork, for each client."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        client, _ = listener.accept()
        if os.fork() == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            return client
        client.close()
    os._exit(0)


def serve(client):
    _, streams, _, _ = socket.recv_fds(client, 1, 3)
    (sys.executable, _, module, *arguments), folder, environment = json.loads(client.makefile().readline())
    if worker := os.fork():
        client.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1]))
        os._exit(0)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = [folder, *filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))]
    for option in filter(None, environment.get("PYTHONWARNINGS", "").split(",")):
        warnings.filterwarnings(*option.split(":"))
    sys.argv[1:] = arguments
    runpy.run_module(module, run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    load_libraries()
    serve(next_request(socket.socket(fileno=int(sys.argv[1]))))
