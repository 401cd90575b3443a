import socket

import pytest

from atrah.experiment.jobs.server import read_request


@pytest.mark.parametrize(
    ("sent", "arguments"),
    [
        (b"token\0publish\0--log=a b\n.log\0\0", ["publish", "--log=a b\n.log"]),
        (b"other\0publish\0\0", None),
        (b"token\0publish\0--log=cut sho", None),
        (b"", None),
    ],
)
def test_only_a_whole_request_with_the_token_is_taken(sent, arguments):
    script, server = socket.socketpair()
    with script, server:
        script.sendall(sent)
        script.shutdown(socket.SHUT_WR)
        assert read_request(server, "token") == arguments
