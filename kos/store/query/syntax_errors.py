"""Saying where a SPARQL query goes wrong and why, in words that need no knowledge of its parser."""

import re
from bisect import bisect_right
from collections.abc import Callable

from rich.cells import cell_len

#: Strings, addresses and comments are single tokens, so that the brackets in them do not count.
_TOKEN = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+""" | \'\'\'(?:[^'\\]|\\.|'(?!''))*+\'\'\'
    | "(?:[^"\\\n]|\\.)*+" | '(?:[^'\\\n]|\\.)*+'
    | <[^<>"{}|^`\\\s]*+> | \#[^\n]*+ | (?:[^\s{}()\[\],;"'<\#\\]|\\.)++ | \S''',
    re.VERBOSE | re.DOTALL,
)
_CLOSING = {"{": "}", "(": ")", "[": "]"}
_PUNCTUATION = set("{}()[],;")
_FORMS = {"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"}
_UPDATES = {"INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"}
_MODIFIERS = {"GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET"}
#: The parser reports a place up to a keyword's length too late. This much space absorbs that.
_GAP = " " * 24
#: A longer query is not parsed again, and so much of a line is shown on each side of the caret.
_LONGEST, _SHOWN = 50_000, 50

#: The place of a fault in the query, and its cause.
Fault = tuple[int, str]
Token = re.Match[str]


def explain_syntax_error(query: str, message: str, parse: Callable[[str], str | None]) -> str:
    """Return the cause of a syntax error, with its line and a caret under the place.

    `message` is the parser's. `parse` returns that for another query, or None if it is sound.
    """
    fault = None
    if len(query) <= _LONGEST:
        tokens = [token for token in _TOKEN.finditer(query) if token[0][0] != "#"]
        fault = _find_unclosed(tokens) or _find_wrong_form(tokens) or _ask_parser(tokens, parse)
    if fault is None:
        return f"This is not a SPARQL query: {message[:300]}"
    place, cause = fault
    start = query.rfind("\n", 0, place) + 1
    before = re.sub(r"\s", " ", query[max(start, place - _SHOWN) : place])
    after = query[place : place + _SHOWN].partition("\n")[0].rstrip()
    line = query.count("\n", 0, place) + 1
    pointer = f"  {before}{after}\n  {' ' * cell_len(before)}^"
    return f"This is not a SPARQL query. Line {line}: {cause}\n{pointer}"


def _find_unclosed(tokens: list[Token]) -> Fault | None:
    """Return the first quotation mark or bracket that lacks its partner, if there is one."""
    opened: list[Token] = []
    for token in tokens:
        sign = token[0]
        if sign in ('"', "'"):
            return token.start(), f"the text that begins here has no closing {sign}"
        if sign in _CLOSING:
            opened.append(token)
        elif sign in _CLOSING.values():
            if all(_CLOSING[other[0]] != sign for other in reversed(opened)):
                return token.start(), f"this {sign} closes nothing"
            if _CLOSING[opened[-1][0]] != sign:
                break
            opened.pop()
    if opened:
        sign = opened[-1][0]
        return opened[-1].start(), f"this {sign} is never closed. Add a {_CLOSING[sign]}"
    return None


def _find_wrong_form(tokens: list[Token]) -> Fault | None:
    """Return the fault of a query that is empty or an update."""
    if not tokens:
        return 0, "the query is empty"
    for token in tokens:
        if token[0].upper() in _FORMS:
            break
        if token[0].upper() in _UPDATES:
            return token.start(), f"{token[0]} would change the data, and updates are not accepted"
    return None


def _ask_parser(tokens: list[Token], parse: Callable[[str], str | None]) -> Fault | None:
    """Return the token at which the parser stops, by giving it the query with wide gaps."""
    spaced, starts = "", []
    for before, token in zip([tokens[0], *tokens], tokens, strict=False):
        if before.end() < token.start() or {before[0], token[0]} & _PUNCTUATION:
            spaced += _GAP
        starts.append(len(spaced))
        spaced += token[0].replace("\n", " ")
    spaced += _GAP
    message = parse(spaced) or ""
    column = re.match(r"error at 1:([0-9]+)", message)
    if not column:
        return None
    stopped = int(column[1]) - 1
    at = max(bisect_right(starts, stopped) - 1, 0)
    if "variable that is unbound" in message:
        select = next(token for token in tokens if "SELECT" in token[0].upper())
        return select.start(), "each variable selected must be in GROUP BY, or in an aggregate"
    if stopped >= len(spaced):
        return tokens[-1].end(), _find_rule(message) or "the query ends before it is complete"
    return tokens[at].start(), _describe_token([token[0] for token in tokens[: at + 1]], message)


def _find_rule(message: str) -> str | None:
    """Return the sentence among the parser's expected tokens that names a broken rule, if any."""
    found = re.search(r"(?:expected|one of|,) ([A-Z][\w*]*(?: [\w*]+){3,})", message)
    return found[1] if found else None


def _describe_token(texts: list[str], message: str) -> str:
    """Return why the last of these tokens cannot follow the others."""
    text = texts[-1][:40]
    prefix = re.search(r"([\w.-]*):", text)
    if prefix and "Prefix not found" in message:
        return f"the prefix {prefix[0]} is unknown. Declare it first: PREFIX {prefix[0]} <ADDRESS>"
    if "IRI parsing failed" in message or ("<" in texts[-3:] and text.endswith(">")):
        return "this is not a valid address. One stands between < and >, and has no spaces"
    if rule := _find_rule(message):
        return rule
    if not any(re.match("|".join(_FORMS), earlier, re.IGNORECASE) for earlier in texts):
        hint = "After any prefixes, a query begins with SELECT, ASK, CONSTRUCT or DESCRIBE"
    elif text.upper() in _MODIFIERS:
        hint = "After the last }, the order is GROUP BY, HAVING, ORDER BY, LIMIT"
    elif "{" not in texts and text.upper() in (",", "COUNT", "SUM", "AVG", "MIN", "MAX"):
        hint = "Select variables without commas, and expressions as (COUNT(*) AS ?name)"
    elif text in ("}", ".", ";") and texts[-2] == ")":
        hint = "Check the expression before it. BIND needs a variable that is not yet in use"
    elif text in ("}", ".", ";"):
        hint = "A pattern needs a subject, a property and a value"
    elif text[0].isalpha() and not prefix:
        hint = "Check its spelling. A variable begins with ?, and text stands in quotation marks"
    else:
        hint = "Is a full stop, a semicolon or an operator missing before it?"
    return f"{text} cannot stand here. {hint}"
