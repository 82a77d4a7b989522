"""An editor's account, and the ways of being that editor."""

import re

from kos.store.folder import Folder

NAME, PASSWORD = "editor", "a long password"


def add_editor(path, name=NAME):
    """Gives the headers of a script with that editor's token."""
    editors = Folder(path).editors
    editors.add(name, PASSWORD)
    return {"Authorization": f"Bearer {editors.new_token(name)}"}


def csrf_token(response):
    return re.search(r'name="csrf_token" value="([^"]+)"', response.text)[1]


def log_in_client(client, name=NAME, password=PASSWORD, path="/login"):
    """For Flask's test client."""
    form = {"name": name, "password": password, "csrf_token": csrf_token(client.get("/login"))}
    return client.post(path, data=form)


def log_in_page(page, url, name=NAME, password=PASSWORD):
    """For a browser's page. `url` is the server's."""
    page.goto(f"{url}login")
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()
    page.get_by_role("link", name=name, exact=True).wait_for()
