"""The warm process. It forks a process for each job that a script hands to it.

The script, workflow/scripts/hand_over.sh, connects and sends the token and the job's arguments.
Each of them ends with a null byte, and an empty one ends the list. The answer is `done`. A job
that fails, however it does, closes the connection with no answer.
"""

import gc
import multiprocessing
import os
import pickle
import secrets
import signal
import socket
import sys
import threading
from multiprocessing.connection import wait

from atrah.experiment.experiment import Experiment
from atrah.experiment.jobs.environment import TOKEN_VARIABLE
from atrah.experiment.jobs.job import logged, parse_job
from atrah.experiment.jobs.preload import preload
from atrah.experiment.jobs.work import do_job

_REQUEST_SECONDS = 30
_LONGEST_REQUEST = 2**16


def main() -> None:
    """Read the experiment from standard input, and serve jobs until that is closed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C also stops a job that is inside a solver
    listener = socket.socket(fileno=int(sys.argv[1]))
    gc.disable()
    experiment = pickle.load(sys.stdin.buffer)
    preload()
    gc.freeze()  # a collection in a job would copy every page that it looked at
    gc.enable()

    forks = multiprocessing.get_context("fork")
    while sys.stdin.fileno() not in wait([listener, sys.stdin.fileno()]):
        script, _ = listener.accept()
        with script:
            if arguments := read_request(script, os.environ[TOKEN_VARIABLE]):
                job_arguments = (experiment, arguments, script, listener)
                forks.Process(target=_serve, args=job_arguments, daemon=True).start()


def read_request(script: socket.socket, token: str) -> list[str] | None:
    """Return a job's arguments, or None if the request is cut short or lacks the token."""
    script.settimeout(_REQUEST_SECONDS)
    request = b""
    while not request.endswith(b"\0\0"):
        try:
            received = script.recv(_LONGEST_REQUEST)
        except OSError:
            return None
        request += received
        if not received or len(request) > _LONGEST_REQUEST:
            return None
    given_token, *arguments = request.removesuffix(b"\0\0").split(b"\0")
    if not secrets.compare_digest(given_token, token.encode()):
        return None
    return [os.fsdecode(argument) for argument in arguments]


def _serve(
    experiment: Experiment, arguments: list[str], script: socket.socket, listener: socket.socket
) -> None:
    listener.close()
    threading.Thread(target=_end_when_abandoned, args=(script,), daemon=True).start()
    job = parse_job(arguments)
    with logged(job):
        do_job(experiment, job)
    script.sendall(b"done\n")


def _end_when_abandoned(script: socket.socket) -> None:
    """End the job with its script or the warm process. A killed workflow's lock is lifted."""
    warm_process = multiprocessing.parent_process()
    if warm_process:
        wait([script, warm_process.sentinel])
        os._exit(1)


if __name__ == "__main__":
    main()
