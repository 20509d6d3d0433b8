"""The command `app`."""

import socket
from argparse import Namespace

from diagnosis.errors import InputError


def serve(arguments: Namespace) -> int:
    host, port = arguments.host, arguments.port
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        place = f"{host}:{port}" if port else host
        raise InputError(f"cannot listen on {place}: {error}") from error

    from diagnosis.ui.server import run  # Importing Streamlit would slow down the other commands.

    run(host, port, headless=arguments.headless)
    return 0
