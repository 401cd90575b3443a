"""Start the warm process, which loads the libraries and kernels once for all local jobs."""

import atexit
import os
import pickle
import secrets
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

from atrah.experiment.experiment import Experiment
from atrah.experiment.jobs.environment import PORT_VARIABLE, TOKEN_VARIABLE


def start_warm_process(experiment: Experiment, python: str) -> None:
    """Start it, and tell the scripts where it listens. It ends when this process does.

    It listens on the loopback interface, which bash can reach with no other program. The socket
    is opened here, so that scripts can queue up while the process is still loading.
    """
    try:
        listener = socket.create_server(("127.0.0.1", 0), backlog=socket.SOMAXCONN)
    except OSError as error:
        print(f"note: each job loads the solvers anew ({error.strerror})", file=sys.stderr)
        return
    with listener:
        _, port = listener.getsockname()
        os.environ[PORT_VARIABLE] = str(port)
        os.environ[TOKEN_VARIABLE] = secrets.token_hex()
        descriptor = listener.fileno()
        command = [python, "-m", "atrah.experiment.jobs.server", str(descriptor)]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[descriptor])
    atexit.register(_stop, process)
    pickled = pickle.dumps(experiment)
    threading.Thread(target=_send, args=(process.stdin, pickled), daemon=True).start()


def _send(pipe: IO[bytes], data: bytes) -> None:
    """Write to the pipe and leave it open, since its end tells the warm process to stop."""
    with suppress(BrokenPipeError):
        pipe.write(data)
        pipe.flush()


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    process.wait()
