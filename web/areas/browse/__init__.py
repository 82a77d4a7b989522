"""Pages of the schemes, their trees and their entries."""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.errors import NotFoundError
from kos.schemes import links, tree
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import ConceptGroup, Scheme
from kos.schemes.search.collections import search_collections

from ... import slots
from ...context import open_scheme, open_schemes
from ...links import class_url, get_heading, scheme_url
from ...negotiation import SYNTAXES, Syntax
from ...page_cache import cached_page
from ...pagination import Page
from . import labels
from .notes import Notes

blueprint = Blueprint("browse", __name__)
blueprint.add_app_template_global(tree.shorten_caption)

#: How many siblings the tree shows at a time, and how many a page lists.
_IN_TREE = 50
_IN_LIST = 100


@slots.NAVIGATION.add(order=10)
def _schemes_link() -> slots.Link:
    return slots.Link(_("Schemes"), url_for("browse.home"))


@slots.SCHEME_LINKS.add(order=10)
def _schedule_link(scheme: Scheme) -> slots.Link:
    return slots.Link(_("Schedule"), scheme_url(scheme))


@slots.SEARCH_PANELS.add(order=5)
def _found_collections(schemes: Sequence[Scheme], text: str) -> str | None:
    found = [(scheme, hit) for scheme in schemes for hit in search_collections(scheme, text)]
    if not found:
        return None
    return render_template("browse/found_collections.html", found=found[:_IN_LIST])


@blueprint.get("/")
def home() -> ResponseReturnValue:
    """Show the list of schemes, or with `?uri=` redirect to that resource."""
    if uri := request.args.get("uri"):
        return redirect(url_for("linked_data.resource", uri=uri), 303)
    return render_template("browse/home.html", schemes=open_schemes())


@blueprint.get("/browse/<id>")
def scheme(id: str) -> ResponseReturnValue:
    """Show a scheme's top classes, or with `?uri=` a class, concept scheme or collection in it."""
    scheme = open_scheme(id)
    if (uri := request.args.get("uri")) and uri != scheme.uri:
        found = links.find_resource(scheme, uri)
        if isinstance(found, Heading):
            return redirect(class_url(scheme, found), 303)
        if found is None:
            raise NotFoundError(_("The scheme %(id)s has nothing at %(uri)s", id=id, uri=uri))
        return _render_group(scheme, found)
    top = tree.read_top_level(scheme)
    page = Page.from_request(_IN_LIST, len(top.main) if top else scheme.top_count)
    if top:
        classes, tables = top.main[page.offset : page.end], top.tables
    else:
        classes, tables = scheme.children(None, page.offset, page.limit), []
    concept_schemes = scheme.concept_schemes()
    return _render_with_alternates(
        "browse/overview.html",
        _data_urls("linked_data.scheme_data", id=id),
        scheme=scheme,
        about=labels.describe_group(scheme, concept_schemes[0])
        if len(concept_schemes) == 1
        else [],
        concept_schemes=concept_schemes,
        collections=scheme.collections(),
        page=page,
        tables=tables,
        **_list_context(scheme, classes, [h for table in tables for h in table.classes]),
    )


def _render_group(scheme: Scheme, group: ConceptGroup) -> ResponseReturnValue:
    page = Page.from_request(_IN_LIST)
    collections = {other.uri: other for other in scheme.collections()}
    members, total = links.list_members(scheme, group, page.offset, page.limit)
    return _render_with_alternates(
        "browse/group.html",
        _data_urls("linked_data.scheme_data", id=scheme.id, uri=group.uri),
        scheme=scheme,
        group=group,
        is_collection=group.uri in collections,
        about=labels.describe_group(scheme, group),
        collections=[inner for uri, inner in collections.items() if uri in group.members],
        page=page.with_total(total),
        **_list_context(scheme, members),
    )


@blueprint.get("/browse/<id>/<slug>")
@cached_page
def entry(id: str, slug: str) -> ResponseReturnValue:
    """Show the entry of a class beside the tree."""
    scheme = open_scheme(id)
    heading = get_heading(scheme, slug)
    entry = Entry(scheme, heading)
    trail = scheme.trail(heading)
    trees = tree.open_trees(scheme, [*trail, heading], _IN_TREE)
    page = Page.from_request(_IN_LIST, heading.children)
    children = scheme.children(heading, page.offset, page.limit) if heading.children else []
    in_view = [h for _table, branches in trees for branch in branches for h in branch.children]
    return _render_with_alternates(
        "browse/entry.html",
        _data_urls("linked_data.class_data", id=id, slug=heading.slug),
        scheme=scheme,
        entry=entry,
        heading=heading,
        trail=[above for above in trail if not tree.is_divider(above)],
        other_parents=scheme.parents(heading)[1:],
        notes=Notes(entry),
        successors=links.locate_classes(scheme, entry.replaced_by),
        matches=labels.group_by_relation(links.list_matches(entry)),
        original=links.find_original(entry),
        counterparts=links.find_counterparts(entry),
        neighbours=tree.find_neighbours(scheme, heading),
        json_ld=_json_ld(entry, trail),
        trees=trees,
        page=page,
        **_list_context(scheme, children, in_view),
    )


@blueprint.get("/tree/<id>")
@blueprint.get("/tree/<id>/<slug>")
def branch(id: str, slug: str | None = None) -> str:
    """Return the list items that the tree's script inserts when a class is opened."""
    scheme = open_scheme(id)
    page = Page.from_request(_IN_TREE)
    found = tree.read_branch(
        scheme, get_heading(scheme, slug) if slug else None, page.offset, page.limit
    )
    listed = _list_context(scheme, found.children)
    return render_template("browse/branch.html", scheme=scheme, branches=[found], **listed)


def _list_context(
    scheme: Scheme, headings: Sequence[Heading], others: Sequence[Heading] = ()
) -> dict[str, Any]:
    """Return the template values for a list of classes, with badges for `others` too."""
    shown = list({heading.id: heading for heading in (*headings, *others)}.values())
    return {"headings": headings, "badges": slots.TREE_BADGES(scheme, shown), "step": _IN_TREE}


def _data_urls(endpoint: str, **values: Any) -> dict[Syntax, str]:
    return {
        syntax: url_for(endpoint, extension=syntax.extension, lang=None, **values)
        for syntax in SYNTAXES.values()
    }


def _render_with_alternates(
    template: str, urls: dict[Syntax, str], **context: Any
) -> ResponseReturnValue:
    response = make_response(render_template(template, alternates=urls, **context))
    response.headers["Link"] = ", ".join(
        f'<{url}>; rel="alternate"; type="{syntax.media_type}"' for syntax, url in urls.items()
    )
    return response


def _json_ld(entry: Entry, trail: Sequence[Heading]) -> dict[str, Any]:
    """Return the outline of a class for crawlers. The page's RDF alternates have all of it."""

    def literal(value: str, lang: str) -> dict[str, str]:
        return {"@value": value} | ({"@language": lang} if lang else {})

    heading = entry.heading
    return {
        "@context": {"@vocab": "http://www.w3.org/2004/02/skos/core#"},
        "@id": heading.uri,
        "@type": "Concept",
        "notation": [text.value for text in entry.properties.texts("skos:notation")],
        "prefLabel": [literal(caption, lang) for lang, caption in heading.captions.items()],
        "altLabel": [literal(*text) for text in entry.properties.texts("skos:altLabel")],
        "broader": [{"@id": parent.uri} for parent in trail[-1:]],
        "inScheme": [{"@id": uri} for uri in entry.properties.links("skos:inScheme")],
    }
