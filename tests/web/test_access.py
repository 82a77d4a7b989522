import re
import time

import pytest
import requests
from click.testing import CliRunner

from kos.cli import main
from kos.schemes.visibility import make_private
from kos.store import atomic
from kos.store.accounts import LOG_IN_SECONDS
from kos.store.folder import Folder
from kos.web import create_app
from support.damage import DAMAGE
from support.editors import NAME, PASSWORD, add_editor, csrf_token, log_in_client
from support.serving import serving


@pytest.fixture
def client(library, folder, tmp_path):
    (tmp_path / "s.csv").write_text("notation,caption\n500,Zymurgy\n510,Yeasts\n")
    library.load_scheme("licensed", tmp_path / "s.csv")
    library.abridge("licensed", "licensed-short", depth=1)
    return create_app(folder).test_client()


@pytest.fixture
def token(folder, client):
    return add_editor(folder.path)


def test_without_an_account_the_service_is_read_only(client):
    assert client.get("/login").status_code == 403
    assert client.post("/access/licensed").status_code == 403
    assert "Log in" not in client.get("/").text


def test_a_private_scheme_appears_on_no_route_without_a_log_in(client, folder, token):
    make_private(folder, "licensed")
    everything = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
    uri = "http://localhost:8000/scheme/licensed/500"
    asked = {"q": "zym", "query": everything, "search": "zym", "prefix": "zym", "lang": "en"}
    filled = {"id": "licensed", "slug": "500", "kind": "scheme", "extension": "ttl"}
    paths = {
        re.sub(r"<(?:[^>]*:)?(\w+)>", lambda name: filled.get(name[1], "licensed"), rule.rule)
        for rule in client.application.url_map.iter_rules()
        if "GET" in rule.methods
    }

    def showing(headers):
        found = set()
        for path in paths:
            for more in ({}, {"scheme": "licensed", "notation": "500", "uri": uri}):
                text = client.get(path, query_string=asked | more, headers=headers).text
                named = "licensed" in text and not more and "licensed" not in path
                if named or re.search("zymurgy|yeasts|licensed-short", text, re.I):
                    found.add(path)
        return found

    assert showing({}) == set()
    assert showing(token) >= {"/", "/sparql", "/search", "/api/search", "/browse/licensed/500"}


def test_logging_in_and_out(client, token):
    asked = client.get("/account", headers={"Accept": "text/html"})
    assert asked.location == "/login?next=/account"
    assert log_in_client(client, password="not the password").status_code == 403
    assert log_in_client(client, path=asked.location).location == "/account"
    account = client.get("/account")
    assert account.headers["Cache-Control"] == "private, no-cache"
    client.post("/logout", data={"csrf_token": csrf_token(account)})
    assert client.get("/account").status_code == 401


def log_out(client):
    client.post("/logout", data={"csrf_token": csrf_token(client.get("/account"))})


def test_logging_out_ends_every_copy_of_that_cookie_and_no_other_log_in(folder, token):
    make_private(folder, "licensed")
    desk, laptop, copy = (
        create_app(Folder(folder.path), SECRET_KEY="shared").test_client() for _ in range(3)
    )
    log_in_client(desk)
    log_in_client(laptop)
    copy.set_cookie("kos", desk.get_cookie("kos").value)
    assert copy.get("/browse/licensed").status_code == 200
    log_out(desk)
    assert copy.get("/browse/licensed").status_code == 404
    assert laptop.get("/browse/licensed").status_code == 200


def test_a_server_that_cannot_write_still_ends_the_log_in(client, token, monkeypatch, caplog):
    def refuse(path):
        raise OSError("Read-only file system")

    log_in_client(client)
    cookie = client.get_cookie("kos").value
    monkeypatch.setattr(atomic, "replacing", refuse)
    log_out(client)
    client.set_cookie("kos", cookie)
    assert client.get("/account").status_code == 401
    assert "Only this process knows" in caplog.text


def test_a_log_in_ends_before_its_log_out_is_forgotten(folder, token, monkeypatch):
    account = folder.editors.accounts()[NAME]
    folder.editors.log_out(NAME, first := account.new_log_in())
    later = time.time() + LOG_IN_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: later)
    folder.editors.log_out(NAME, account.new_log_in())
    assert len(folder.editors.accounts()[NAME].logged_out) == 1
    assert folder.editors.by_log_in(first) is None


@pytest.mark.parametrize("damage", ["truncated", "a loop"])
def test_damaged_accounts_stop_only_editors(client, folder, token, damage, caplog):
    make_private(folder, "licensed-short")
    log_in_client(client)
    DAMAGE[damage](folder.path / "editors.json")
    anyone = client.application.test_client()
    for visitor, headers in ((anyone, {}), (anyone, token), (client, {})):
        assert visitor.get("/browse/licensed/500", headers=headers).status_code == 200
        assert visitor.get("/browse/licensed-short", headers=headers).status_code == 404
        for path in ("/login", "/account"):
            refused = visitor.get(path, headers={**headers, "Accept": "text/html"})
            assert refused.status_code == 503 and "editors.json" not in refused.text
    assert anyone.get("/health").json["status"] == "degraded"
    assert "editors.json" in caplog.text


@pytest.mark.parametrize(("proxy", "status"), [("127.0.0.1", 303), ("127.0.0.2", 429)])
def test_only_a_trusted_proxy_tells_clients_apart(tmp_path, proxy, status):
    with serving(tmp_path / "data", KOS_TRUSTED_PROXY=proxy, KOS_LOGIN_ATTEMPTS=1) as server:
        add_editor(tmp_path / "data")
        session, url = requests.Session(), f"{server.url}login"
        form = {"password": PASSWORD, "csrf_token": csrf_token(session.get(url))}

        def log_in(name, forwarded):
            headers = {"X-Forwarded-For": forwarded}
            sent = session.post(url, {**form, "name": name}, headers=headers, allow_redirects=False)
            return sent.status_code

        # What a client puts before the address that the proxy adds gains it nothing.
        guesses = [log_in(f"guess {n}", f"192.0.2.{n}, 198.51.100.1") for n in range(7)]
        assert guesses == [403] * 6 + [429]
        assert log_in(NAME, "198.51.100.2") == status


def test_a_trusted_proxy_is_an_address(folder):
    result = CliRunner().invoke(main, ["serve", "--trusted-proxy", "*", "--data", folder.path])
    assert result.exit_code == 2 and "one IP address" in result.stderr


@pytest.mark.parametrize(
    "elsewhere", ["//example.org", "/%5Cexample.org", "http://example.org", "/%09/x"]
)
def test_a_log_in_leads_to_no_other_site(client, token, elsewhere):
    assert log_in_client(client, path=f"/login?next={elsewhere}").location == "/"


def test_a_form_needs_its_csrf_token_and_a_script_its_own(client, folder, token):
    assert client.post("/login", data={"name": NAME, "password": PASSWORD}).status_code == 400
    assert client.post("/access/licensed", headers={"Authorization": "Bearer x"}).status_code == 401
    assert client.post("/access/licensed", headers=token).status_code == 303
    assert client.get("/browse/licensed").status_code == 404
    log_in_client(client)
    assert client.post("/access/licensed", data={"access": "public"}).status_code == 400
    form = {"access": "public", "csrf_token": csrf_token(client.get("/browse/licensed"))}
    client.post("/access/licensed", data=form)
    assert folder.list_private_graphs() == {}


def test_guessing_is_throttled(client, token, monkeypatch):
    monkeypatch.setenv("KOS_LOGIN_ATTEMPTS", "2")
    statuses = [log_in_client(client, password=p).status_code for p in ("a", "b", PASSWORD)]
    assert statuses == [403, 403, 429]


def test_accounts_from_the_command_line(client, folder):
    def kos(*arguments, **options):
        return CliRunner().invoke(main, ["editor", *arguments, "--data", folder.path], **options)

    assert "at least 8" in kos("add", NAME, input="short\n").stderr
    assert kos("add", NAME, input=f"{PASSWORD}\n").exit_code == 0
    assert "already" in kos("add", NAME, input=f"{PASSWORD}\n").stderr
    secret = kos("token", NAME).stdout.strip()
    stored = (folder.path / "editors.json").read_text()
    assert PASSWORD not in stored and secret not in stored

    script = {"Authorization": f"Bearer {secret}"}
    assert client.get("/account", headers=script).status_code == 200
    kos("token", NAME, "--revoke")
    assert client.get("/account", headers=script).status_code == 401

    log_in_client(client)
    assert client.get("/account").status_code == 200
    kos("password", NAME, input="another password\n")
    assert client.get("/account").status_code == 401
    kos("remove", NAME)
    assert kos("list", "--json").stdout == "[]\n"
