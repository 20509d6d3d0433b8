"""The command `app`."""

import socket
from argparse import Namespace

from diagnosis.commands.parser import Commands, positive
from diagnosis.errors import InputError


def declare(commands: Commands) -> None:
    add = commands.add("app", "Serve the app.", serve).add_argument
    add("--port", type=positive, metavar="N", help="default: 8501, or the next free one")
    add("--host", default="127.0.0.1", metavar="H", help="default: this machine only")
    add("--headless", action="store_true", help="open no browser")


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
