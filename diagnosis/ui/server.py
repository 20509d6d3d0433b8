"""Starts Streamlit on the app script. .streamlit/config.toml beside it has the other options."""

from streamlit import net_util
from streamlit.web import cli

from diagnosis.paths import APP_HOME


def run(host: str, port: int | None, *, headless: bool) -> None:
    # Streamlit would ask a service on the internet for this machine's public address.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    options = [f"--server.address={host}", "--browser.gatherUsageStats=false"]
    options += [f"--server.port={port}"] * bool(port) + ["--server.headless=true"] * headless
    cli.main(["run", str(APP_HOME / "app.py"), *options], standalone_mode=False)
