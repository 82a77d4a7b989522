import json
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

import pytest
from jsonschema import Draft202012Validator
from jsonschema.validators import validator_for
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT202012

from kos import Library
from support import ROOT, shared
from support.schedules import write_turtle
from support.serving import serving

WATERS = """
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:s a skos:ConceptScheme ; dct:title "Waters"@en, "Gewässer"@de ; dct:modified "last week" .
:forms a skos:ConceptScheme ; dct:title "Forms"@en .
:Form rdfs:label "Form class"@en .
:inland skos:topConceptOf :s ; skos:notation "1" ;
  skos:prefLabel "Inland waters"@en, "Binnengewässer"@de ; dct:created "2019" .
:sea skos:topConceptOf :s ; skos:notation "2" ; skos:prefLabel "Seas"@en, "Meere"@de .
:lakes skos:broader :inland ; skos:notation "1.10" ; skos:prefLabel "Lakes"@en, "Seen"@de ;
  skos:altLabel "Lochs"@en, "Lakes and meres"@en ; skos:hiddenLabel "Laiks"@en ;
  skos:related :rivers ; skos:scopeNote "Still <b>water</b>"@en ;
  skos:closeMatch <https://other.example/7> ; dct:created "2020-05-01T01:00:00+02:00" .
:rivers skos:broader :inland ; skos:notation "1.2" ; skos:prefLabel "Rivers"@en, "Flu\u0308sse"@de ;
  skos:altLabel "seas"@en ; skos:broadMatch :sea .
:lagoons skos:broader :lakes, :sea ; skos:notation "1.11" ; skos:prefLabel "Lagoons"@en .
:h1 skos:broader :inland ; skos:notation "1.9" ; skos:prefLabel "History"@en .
:h2 skos:broader :sea ; skos:notation "2.9" ; skos:prefLabel "History"@en .
:maps a :Form ; skos:topConceptOf :forms ; skos:notation "(084)" ; skos:prefLabel "3D maps"@en .
:old skos:inScheme :s ; skos:prefLabel "Lakelets"@en ; owl:deprecated true ;
  dct:isReplacedBy :lakes ; dct:modified "2021-02-03" .
:fresh a skos:OrderedCollection ; skos:prefLabel "Fresh"@en ; skos:memberList ( :rivers :lakes ) .
"""


class Service:
    def __init__(self, url):
        self.url = url

    def open(self, path, form=None, **parameters):
        """Return the response, whatever its status."""
        address = self.url + path + (f"?{urlencode(parameters)}" if parameters else "")
        try:
            return urlopen(address, form and urlencode(form).encode())
        except HTTPError as error:
            return error

    def __call__(self, path, form=None, **parameters):
        with self.open(path, form, **parameters) as response:
            assert response.status == 200, response.read()
            return json.load(response)


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """Start a real server with a small SKOS scheme, the sample schedule and a view of that."""
    path, demo = tmp_path_factory.mktemp("clients"), ROOT / "kos/demo"
    with serving(path / "data") as server:
        library = Library(path / "data")
        library.load_scheme("waters", write_turtle(path / "waters.ttl", WATERS), notation="plain")
        library.load_scheme("full", demo / "full.mrk", demo / "full-de.mrk", title="Full")
        library.abridge("full", "short", depth=1, title="Short")
        (path / "m.csv").write_text("from,to\n1.10,500\n1.10,600\n2,500\n")
        library.mappings.load("subjects", path / "m.csv", old="waters", new="full")
        yield Service(server.url)


@pytest.fixture(scope="session")
def validate():
    """Return a function that checks JSON against a schema such as "jskos/concept.schema.json"."""
    folder = shared("data/protocols")
    files = (*folder.glob("jskos/*.json"), *folder.glob("reconciliation/*.json"))
    schemas = {file: json.loads(file.read_bytes()) for file in files}
    registry = Registry().with_resources(
        (schema["$id"], Resource(schema, DRAFT202012)) for schema in schemas.values()
    )

    def check(value, name):
        schema = schemas[folder / name]
        validator_for(schema, Draft202012Validator)(schema, registry=registry).validate(value)

    return check
