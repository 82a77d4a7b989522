"""The pages that lead to others."""

from lxml import html

from kos.schemes.exports import FORMATS
from kos.store.uris import slug


def links(client, path):
    return set(html.fromstring(client.get(path).text).xpath("//main//a/@href"))


def test_the_home_page_leads_to_every_part(client):
    parts = {"/catalogues", "/udc", "/shelves", "/sparql", "/api", "/ontology", "/downloads"}
    assert parts <= links(client, "/")


def test_downloads_offer_a_scheme_in_every_format(client):
    wanted = {f"/dump/scheme/sample.{output.extension}" for output in FORMATS.values()}
    assert wanted <= links(client, "/downloads")


def test_a_udc_classmark_has_one_page(client):
    number = slug("329.17:329.12")
    response = client.get(f"/classmarks/udc/{number}?lang=de")
    assert (response.status_code, response.location) == (303, f"/udc/{number}/page?lang=de")
