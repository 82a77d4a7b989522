"""Reading pages through Flask's test client, as a browser would ask for them."""

from lxml import html

BROWSER = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}


def get_page(client, path, status=200, **options):
    response = client.get(path, headers=BROWSER, follow_redirects=True, **options)
    assert (response.status_code, response.mimetype) == (status, "text/html"), response.text
    return html.fromstring(response.text)


def texts(page, xpath):
    return [" ".join(found.text_content().split()) for found in page.xpath(xpath)]


def panel(page, title):
    (found,) = page.xpath("//section[h2 = $title]", title=title)
    return found
