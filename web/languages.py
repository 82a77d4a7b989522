"""The language of labels, which `?lang=` chooses, and that of the interface."""

import re
from functools import lru_cache

from babel import Locale, UnknownLocaleError
from flask import Flask, request
from flask_babel import Babel, get_locale

_TAG = re.compile(r"[a-z]{2,8}(-[a-z0-9]{1,8}){0,5}")


def label_language() -> str | None:
    if not request.query_string:  # The usual case, and every link of a page asks.
        return None
    tag = request.args.get("lang", "").strip().lower()
    return tag if _TAG.fullmatch(tag) else None


@lru_cache(maxsize=512)
def language_name(tag: str) -> str:
    """As its own speakers call it."""
    try:
        locale = Locale.parse(tag, sep="-")
    except (ValueError, UnknownLocaleError):
        return tag
    name = locale.get_display_name() if str(locale).lower() == tag.replace("-", "_") else None
    return name[0].upper() + name[1:] if name else tag


def install(app: Flask) -> None:
    def interface_language() -> Locale:
        """That of the labels if it has a translation, or else the browser's choice."""
        wanted = (label_language() or "").partition("-")[0]
        return offered.get(wanted) or offered[request.accept_languages.best_match(offered, "en")]

    babel = Babel(app, locale_selector=interface_language)
    with app.app_context():
        offered = {"en": Locale("en")} | {t.language: t for t in babel.list_translations()}
    app.add_template_global(label_language)
    app.add_template_global(get_locale)
    app.add_template_filter(language_name)
