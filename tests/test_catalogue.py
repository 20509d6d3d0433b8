"""The catalogue, and the download against a loopback server."""

import http.server
import socket
import threading

import pytest

from diagnosis import DownloadError, InputError, catalogue, diagnose, load_model, load_requirements
from diagnosis.catalogue import paper
from diagnosis.cli import main
from tests.test_model_dialects import AFM, FAMA, FLAMAPY, GLENCOE


@pytest.fixture
def mirror(corpus, tmp_path, monkeypatch):
    """Serves the paper's files. `faults` maps a file's name to what goes wrong with it."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path.rpartition("/")[2]
            server.asked.append(self.path)
            data, fault = (corpus / "paper" / name).read_bytes(), server.faults.get(name)
            self.send_response(404 if fault == "missing" else 200)
            self.send_header("Content-Length", str(len(data)))
            self.end_headers()
            self.wfile.write({"cut": data[:1000], "corrupt": b"x" + data[1:]}.get(fault, data))

        def log_message(self, *_):
            pass

    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.faults = [], {}
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    monkeypatch.setenv("FASTDIAGP_PAPER_URL", f"http://127.0.0.1:{server.server_port}/data")
    monkeypatch.setenv("FASTDIAGP_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("name", ["smartwatch", "car", "pc", "linux"])
def test_every_bundled_example_conflicts(name, linux):
    model = linux if name == "linux" else load_model(name)
    examples = catalogue.entries()[name].examples.values()
    assert {diagnose(model, load_requirements(path, model)).consistent for path in examples} == {
        False
    }


def test_nothing_is_fetched_unasked(mirror):
    with pytest.raises(DownloadError, match=r"fastdiagp download.*FASTDIAGP_MODELS"):
        load_model(paper.NAME)
    assert mirror.asked == []


def test_download_then_use_from_the_cache(mirror):
    shares = []
    catalogue.download(shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert mirror.asked[:2] == ["/data/linux-2.6.33.3.xml", "/data/linux/prod_1_1.cnf"]
    assert main(["download"]) == 0
    assert len(mirror.asked) == 51
    assert len(catalogue.entries()[paper.NAME].examples) == 50
    assert len(load_model(paper.NAME).choices) == 6467


@pytest.mark.parametrize(
    ("fault", "cause"), [("cut", "interrupted"), ("corrupt", "SHA-256"), ("missing", "404")]
)
def test_a_failed_download_keeps_nothing_bad_and_goes_on_later(mirror, fault, cause):
    mirror.faults["prod_1_2.cnf"] = fault
    with pytest.raises(DownloadError, match=rf"prod_1_2\.cnf: .*{cause}"):
        catalogue.download()
    assert {path.name for path in paper.cache_folder().iterdir()} == {
        paper.MODEL_FILE,
        "prod_1_1.cnf",
    }
    mirror.faults.clear()
    catalogue.download()
    assert len(mirror.asked) == 52


def test_a_damaged_cache_is_not_used(mirror):
    catalogue.download()
    (paper.cache_folder() / paper.MODEL_FILE).write_text("<featureModel/>")
    assert catalogue.entries()[paper.NAME].path is None


def test_offline_says_how_to_supply_the_files(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("FASTDIAGP_PAPER_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with pytest.raises(DownloadError, match=r"offline.*FASTDIAGP_MODELS"):
            catalogue.download()


def test_the_users_folders(corpus, tmp_path, monkeypatch):
    (tmp_path / "bike.uvl").write_text("features\n\tBike\n")
    (tmp_path / "car.uvl").write_text("features\n\tMine\n")
    (tmp_path / "wanted.xml").write_text("<configuration/>")
    (tmp_path / "wanted.json").write_text('{"features": {"name": true}}')
    for name, text in zip(
        ("a.xml", "b.afm", "b2.json", "b3.json"), (FAMA, AFM, GLENCOE, FLAMAPY), strict=True
    ):
        (tmp_path / name).write_text(text)
    monkeypatch.setenv("FASTDIAGP_MODELS", f"{tmp_path}:{tmp_path / 'absent'}:{corpus / 'paper'}")
    entries = catalogue.entries()
    assert list(entries)[4:] == [paper.NAME, "a", "b", "b2", "b3", "bike", "car.uvl", "linux.cnf"]
    assert entries[paper.NAME].complete
    assert load_model("bike").features[0].name == "Bike"


def test_a_mistyped_name_gets_the_nearest():
    with pytest.raises(InputError, match=r"smartwach: no such file.* has smartwatch$"):
        load_model("smartwach")


@pytest.mark.parametrize("variable", ["FASTDIAGP_CACHE", "FASTDIAGP_MODELS"])
def test_a_folder_that_cannot_be_entered_is_passed_over(variable, tmp_path, monkeypatch):
    """Permissions do not stop root, but nobody can enter these."""
    (tmp_path / "file").touch()
    (tmp_path / "loop").symlink_to("loop")
    for folder in tmp_path / "file/below", tmp_path / "loop", tmp_path / ("x" * 300), "~nobody-/x":
        monkeypatch.setenv(variable, str(folder))
        assert main(["models"]) == 0
        assert len(load_model("smartwatch").choices) == 12
