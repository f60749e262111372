"""The script that puts the public sets in place, against a mirror on loopback."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from benchmarks import fetch


@pytest.fixture
def run(tmp_path, monkeypatch):
    files = {f"{name}.vrp": [7.5, fetch.checksum(f"{name} 1\n".encode())] for name in ("a", "b")}
    tiny = {"credit": "somebody", "repository": "o/r", "commit": "abc", "folder": "x", "files": files}
    monkeypatch.setattr(fetch, "SETS", tmp_path / "sets.yaml")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    fetch.SETS.write_text(yaml.safe_dump({"tiny": tiny}))
    for path, text in {"abc/x/a.vrp": "a\t1\r\n", "abc/x/b.vrp": "b 2\n", "HEAD/x/b.vrp": "b 1\n"}.items():
        (tmp_path / "o/r" / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "o/r" / path).write_text(text)
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        mirror = f"http://127.0.0.1:{server.server_port}"
        yield lambda *more: fetch.main(["--into", str(tmp_path / "data"), "--mirror", mirror, *more])
        server.shutdown()


def test_each_file_comes_from_the_first_address_with_its_checksum(run, tmp_path):
    assert run() == 0
    assert (tmp_path / "data/tiny/b.vrp").read_text() == "b 1\n"
    assert (tmp_path / "data/tiny/reference.csv").read_text() == "instance,cost\na,7.5\nb,7.5\n"


def test_a_file_with_another_checksum_is_not_kept(run, tmp_path, capsys):
    (tmp_path / "o/r/HEAD/x/b.vrp").unlink()
    assert run() == 1
    assert "/abc/x/b.vrp has another checksum" in capsys.readouterr().err
    assert sorted(path.name for path in (tmp_path / "data/tiny").iterdir()) == ["a.vrp", "reference.csv"]


def test_a_folder_is_searched_in_place_of_the_mirror(run, tmp_path):
    assert run("--from", str(tmp_path / "o/r/HEAD")) == 1
    assert run("--from", str(tmp_path / "o")) == 0


def test_the_checksums_and_costs_are_those_of_the_published_files(data, tmp_path):
    assert fetch.main(["--from", str(data), "--into", str(tmp_path), "skills", "depots", "split"]) == 0
    assert "PR11A,6655.548" in (tmp_path / "depots/reference.csv").read_text()
