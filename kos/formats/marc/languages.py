"""MARC's three-letter language codes, to and from BCP 47 tags."""

from functools import cache, lru_cache

from babel.core import get_global

# Where a language has several three-letter codes, MARC uses these, which are ISO 639-2/B.
_PREFERRED = (
    "alb arm aze baq bur chi cze dut est fre ful geo ger gre ice iku ipk kon kur lav mac mao may "
    "mon nep oji orm per pus que rum slo srd tib uzb wel yid"
)
#: CLDR puts other languages in the place of these, such as Filipino for Tagalog.
_NOT_IN_CLDR = {"bih": "bh", "tgl": "tl", "twi": "tw"}


@cache
def _load_tags() -> dict[str, str]:
    aliases = get_global("language_aliases")
    tags = {code: tag for code, tag in aliases.items() if len(code) == 3 and len(tag) == 2}
    return tags | _NOT_IN_CLDR


@lru_cache(maxsize=1024)
def language_tag(code: str) -> str:
    """Return the BCP 47 tag for a MARC code, or "" if the code names no one language."""
    code = code.strip().lower()
    if not (code.isascii() and code.isalpha() and len(code) in (2, 3)):
        return ""
    return "" if code in ("und", "zxx", "mul", "mis") else _load_tags().get(code, code)


@lru_cache(maxsize=1024)
def language_code(tag: str) -> str:
    """Return the MARC code for a BCP 47 tag, or "und" if there is none."""
    language = tag.partition("-")[0]
    codes = [code for code, found in _load_tags().items() if found == language]
    # Aliases also name dialects. The language's own code is usually the one most like its tag.
    codes.sort(key=lambda code: (code not in _PREFERRED, code[:2] != language, code))
    return codes[0] if codes else language if len(language) == 3 else "und"
