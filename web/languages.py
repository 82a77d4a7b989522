"""Choose the language of labels (`?lang=`) and of the interface (`?ui=`), and translate."""

import re
from datetime import timedelta
from functools import cache, lru_cache
from io import BytesIO
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, Response, after_this_request, request
from flask_babel import Babel, Domain, get_locale, gettext
from markupsafe import Markup

TRANSLATIONS = Path(__file__).with_name("translations")

_OFFERED = {tag: Locale(tag) for tag in ("en", *sorted(p.stem for p in TRANSLATIONS.glob("*.po")))}
_COOKIE, _COOKIE_LIFETIME = "kos-ui", timedelta(days=365)
_TAG = re.compile(r"[a-z]{2,8}(-[a-z0-9]{1,8}){0,5}")


def label_language() -> str | None:
    """Return the language that the request asks for in captions and notes, if any."""
    if not request.query_string:  # The usual case, and every link of a page asks.
        return None
    tag = request.args.get("lang", "").strip().lower()
    return tag if _TAG.fullmatch(tag) else None


@lru_cache(maxsize=512)
def language_name(tag: str) -> str:
    """Return the name of a language as its own speakers write it."""
    try:
        locale = Locale.parse(tag, sep="-")
    except (ValueError, UnknownLocaleError):
        return tag
    name = locale.get_display_name() if str(locale).lower() == tag.replace("-", "_") else None
    return name[0].upper() + name[1:] if name else tag


@lru_cache(maxsize=512)
def language_attributes(tag: str | None) -> Markup:
    """Return the attributes for an element that holds text from the data, in any direction."""
    return Markup(' lang="{}" dir="auto"').format(tag) if tag else Markup(' dir="auto"')


def translated(text: str) -> str:
    """Translate a text from the library. Unlike `_` in a template, this leaves it to be escaped."""
    return str(gettext(text)) if text else ""


@cache
def _compile(language: str) -> NullTranslations:
    """Compile a language's .po file in memory, since the installed package may be read-only."""
    if language == "en":
        return NullTranslations()
    with (TRANSLATIONS / f"{language}.po").open("rb") as file:
        write_mo(compiled := BytesIO(), read_po(file))
    return Translations(BytesIO(compiled.getvalue()))


class _PoFiles(Domain):  # type: ignore[misc]
    def get_translations(self) -> NullTranslations:
        """Return the translations for the request's language."""
        return _compile(str(get_locale() or "en"))


def _interface_language() -> Locale:
    """Return the visitor's choice, or else the language of the labels, or else the browser's."""
    after_this_request(_vary)
    ranked = sorted(request.accept_languages, key=lambda accepted: -accepted[1])
    browser = (tag for tag, quality in ranked if quality)
    wishes = (request.args.get("ui"), request.cookies.get(_COOKIE), label_language(), *browser)
    languages = (wish.lower().partition("-")[0] for wish in wishes if wish)
    return _OFFERED[next((language for language in languages if language in _OFFERED), "en")]


def _vary(response: Response) -> Response:
    response.vary.add("Accept-Language")
    return response


def _save_choice(response: Response) -> Response:
    if request.query_string and (chosen := request.args.get("ui", "")) in _OFFERED:
        path, secure = request.script_root or "/", request.is_secure
        response.set_cookie(
            _COOKIE,
            chosen,
            _COOKIE_LIFETIME,
            path=path,
            secure=secure,
            httponly=True,
            samesite="Lax",
        )
    return response


def install(app: Flask) -> None:
    """Set up translation, and the language helpers of templates."""
    Babel(app, locale_selector=_interface_language).domain_instance = _PoFiles()
    app.after_request(_save_choice)
    app.jinja_env.globals["interface_languages"] = list(_OFFERED)
    app.add_template_global(label_language)
    app.add_template_global(get_locale)
    app.add_template_filter(language_name)
    app.add_template_filter(language_attributes)
    app.add_template_filter(translated)
