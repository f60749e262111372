"""The manual's recipe for HTTPS, as it is written, with a real nginx on this machine."""

import configparser
import os
import re
import shlex
import shutil
import socket
import ssl
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from benchmarks.service import service

PAGE = (Path(__file__).parents[2] / "docs" / "operating.md").read_text()
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
TOKEN = "a+long/secret=="
SIGNED = {"Authorization": f"Bearer {TOKEN}"}

pytestmark = pytest.mark.skipif(not (NGINX and shutil.which("openssl")), reason="it needs nginx and openssl")


def recipe(language):
    [text] = re.findall(rf"^```{language}\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)
    return text


@pytest.fixture(scope="module")
def upstream(tmp_path_factory):
    """The address of a service that was started with the unit's own words, in another folder and port."""
    unit = configparser.ConfigParser()
    unit.read_string(recipe("ini"))
    _, verb, *words = shlex.split(unit["Service"]["ExecStart"])
    assert verb == "serve"
    data = tmp_path_factory.mktemp("data")
    words = [{"/var/lib/milkrun": str(data), "3000": "0"}.get(word, word) for word in words]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MILKRUN_TOKEN", TOKEN)
        with service(data, *words) as (_, web):
            yield web.base_url.netloc.decode()


@contextmanager
def nginx(folder, upstream, prefix):
    """The board's address, and a client that trusts the certificate."""
    certificate, key = folder / "site.crt", folder / "site.key"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=site"
    names = "-addext", "subjectAltName=IP:127.0.0.1"
    subprocess.run(["openssl", *request.split(), *names, "-out", certificate, "-keyout", key], check=True)
    with socket.socket() as reserved:  # Until nginx listens, this keeps other tests off its port.
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        site = recipe("nginx").replace("/milkrun/", prefix).replace("127.0.0.1:3000", upstream)
        site = site.replace("listen 443", f"listen {address}")
        site = site.replace("/etc/ssl/dispatch.crt", str(certificate))
        site = site.replace("/etc/ssl/private/dispatch.key", str(key))
        kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        scratch = "".join(f"{kind}_temp_path {folder / kind};" for kind in kinds)
        alone = f"daemon off; master_process off; pid {folder / 'pid'}; events {{}}"
        (folder / "nginx.conf").write_text(f"{alone} http {{ access_log off; {scratch} {site} }}")
        process = subprocess.Popen([NGINX, "-e", "stderr", "-c", folder / "nginx.conf"])
        while not (folder / "pid").exists():
            assert process.poll() is None
            time.sleep(0.02)
    try:
        trust = ssl.create_default_context(cafile=certificate)
        home = f"https://{address}{prefix}"
        with httpx.Client(base_url=home, verify=trust, trust_env=False, timeout=120) as web:
            yield home, web
    finally:
        process.kill()
        process.wait()


@pytest.mark.parametrize("prefix", ["/milkrun/", "/"])
def test_the_api_works_through_it(tmp_path, upstream, instance, prefix):
    with nginx(tmp_path, upstream, prefix) as (home, web):
        assert web.get("board/missions").status_code == 401
        large = instance | {"notes": ["x" * 2_000_000]}
        made = web.post("missions/", json=large, headers=SIGNED, follow_redirects=True)
        assert str(made.url.join(made.headers["Location"])) == f"{home}missions/{made.json()['id']}"
        signing = web.get(f"?token={TOKEN}")
        assert signing.headers["Location"] == prefix
        assert {"Secure", f"Path={prefix}"} <= set(signing.headers["Set-Cookie"].split("; "))
        own_page = {"Origin": home.removesuffix(prefix)}
        assert web.post(f"missions/{made.json()['id']}/undo", headers=own_page).status_code == 409


def test_the_board_the_sheets_and_a_phone_stay_under_the_prefix(tmp_path, upstream, instance):
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("no chromium")
    flags = ["--disable-background-networking", "--ignore-certificate-errors"]
    with nginx(tmp_path, upstream, "/milkrun/") as (home, web), playwright.sync_playwright() as driver:
        key = web.post("missions", json=instance, headers=SIGNED).json()["id"]
        link = web.get(f"board/missions/{key}/sheets", headers=SIGNED).json()["links"]["van-1"]
        browser = driver.chromium.launch(
            executable_path=chromium, chromium_sandbox=os.geteuid() > 0, args=flags
        )
        context, faults = browser.new_context(), []
        context.set_default_timeout(120_000)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("response", lambda answer: answer.status >= 400 and faults.append(answer.url))

        def visit(path, text):
            page = context.new_page()
            page.goto(home + path)
            page.get_by_text(text).first.wait_for(state="attached")
            named = "(all) => all.map((one) => one.src || one.href).filter((url) => url.startsWith(origin))"
            for url in page.eval_on_selector_all("a[href], img[src]", named):
                assert url.startswith(home)
                assert "qr?" not in url or httpx.URL(url).params["text"].startswith(home)
            return page

        visit(f"?token={TOKEN}#{key}", "van-2").close()
        visit(f"#{key}/print", "far west").close()
        phone = visit(link.removeprefix("/"), "near east")
        assert phone.evaluate("navigator.serviceWorker.ready.then((one) => one.scope)").startswith(home)
        with phone.expect_response(re.compile("/taps$")):
            phone.get_by_role("button", name="Done").first.click()
        assert len(web.get(f"missions/{key}", headers=SIGNED).json()["decisions"]) == 1
        assert faults == []


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="it needs systemd-analyze")
def test_systemd_finds_no_fault_in_the_unit(tmp_path):
    unit = tmp_path / "milkrun.service"
    unit.write_text(recipe("ini").replace("/opt/milkrun/bin/milkrun", sys.executable))
    verdict = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert verdict.returncode == 0
    assert "milkrun" not in verdict.stderr
