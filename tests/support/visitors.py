"""Looking for a word in everything that a visitor without a log-in can get."""

import re
from itertools import product

EVERYTHING = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


def list_paths(app, ids, number="500"):
    """Return a path for every GET route, with each ID and each choice that the route offers."""
    known = {
        "id": ids,
        "kind": ["scheme", "recipe", "amendments", "links"],
        "name": ["no-note"],
        "letter": ["Z"],
        "code": ["ddc"],
        "number": ["1"],
    }
    paths = set()
    for rule in app.url_map.iter_rules():
        if "GET" not in rule.methods:
            continue
        template = re.sub(r"<(?:any\(.*?\):|\w+:)?\w+>", "{}", rule.rule)
        values = []
        for offered, name in re.findall(r"<(?:any\((.*?)\):|\w+:)?(\w+)>", rule.rule):
            values.append(offered.split(", ") if offered else known.get(name, [number]))
        paths.update(template.format(*chosen) for chosen in product(*values))
    return sorted(paths)


def find_word(client, word, ids, base_url, headers=None, number="500"):
    """Return the addresses that give `word`. The routes get each ID, in path and parameters."""
    start = word[:3].lower()
    found = set()
    general = set(list_paths(client.application, [], number))
    for id in ids:
        asked = dict.fromkeys(("q", "search", "prefix", "label"), start)
        asked |= {"scheme": id, "voc": f"{base_url}scheme/{id}", "catalogue": "books"}
        asked |= {"notation": number, "number": number, "uri": f"{base_url}scheme/{id}/{number}"}
        asked |= {"id": asked["uri"]}
        for path in list_paths(client.application, [id], number):
            query = asked | {"query": EVERYTHING if path == "/sparql" else f"{start}*"}
            queries = [query, {}] if path not in general or id == ids[0] else [query]
            if path.startswith("/reports/") and path.endswith(("/differences", "/index")):
                queries = [{"old": other} for other in ids]
            for parameters in queries:
                response = client.get(
                    path, query_string=parameters, headers=headers, follow_redirects=False
                )
                assert response.status_code < 500, (path, parameters, response.text)
                if word.lower() in f"{response.text} {response.headers}".lower():
                    found.add(path)
    return found
