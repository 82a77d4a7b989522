"""Editors' accounts. They lie beside the snapshots, so that undo never brings one back."""

import hashlib
import hmac
import json
import re
import secrets
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from filelock import FileLock

from kos.errors import DamagedError, KosError, NotFoundError
from kos.store import atomic

FILE = "editors.json"
SHORTEST_PASSWORD = 8
#: A log-in ends after 31 days, so a log-out need be stored no longer.
LOG_IN_SECONDS = 31 * 24 * 3600

_NAME = re.compile(r"\w[\w.@ -]{0,63}")
#: scrypt's N, r and p: one of the settings that OWASP recommends.
_COST = (2**15, 8, 3)
_PASSWORD_HASH = re.compile(r"scrypt(:[0-9]+){3}:[0-9a-f]+:[0-9a-f]{64}")
_TOKEN_DIGEST = re.compile(r"[0-9a-f]{64}")
#: The account's stamp, when the log-in ends, and a random part.
_LOG_IN = re.compile(r"([0-9a-f]{64}):([0-9]+):[0-9a-f]+")


def _hash_password(password: str, salt: str, n: int, r: int, p: int) -> str:
    """Return a password's scrypt hash, with the salt and the costs that made it."""
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    digest = hashlib.scrypt(typed, salt=salt.encode(), n=n, r=r, p=p, maxmem=2**27, dklen=32)
    return f"scrypt:{n}:{r}:{p}:{salt}:{digest.hex()}"


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@dataclass
class Account:
    """One editor, with the hashes of their password and API tokens."""

    name: str
    password_hash: str
    token_digests: list[str] = field(default_factory=list)
    #: The digests of the log-ins that were logged out, each with the time when it ends anyway.
    logged_out: dict[str, int] = field(default_factory=dict)

    @property
    def stamp(self) -> str:
        """A value that changes with the password, so that a new one ends every log-in."""
        return _digest(self.password_hash)

    def new_log_in(self) -> str:
        """Return the ID of a new log-in, for a signed cookie to carry. Nothing is stored."""
        return f"{self.stamp}:{int(time.time()) + LOG_IN_SECONDS}:{secrets.token_hex(16)}"


def _read_account(fields: dict[str, Any]) -> Account:
    """Return the account with these fields. Raises `ValueError` if one has not the right form."""
    account = Account(**fields)
    if not (
        _NAME.fullmatch(account.name)
        and _PASSWORD_HASH.fullmatch(account.password_hash)
        and isinstance(account.token_digests, list)
        and all(_TOKEN_DIGEST.fullmatch(digest) for digest in account.token_digests)
        and all(isinstance(ends, int) for ends in account.logged_out.values())
    ):
        raise ValueError(account.name)
    return account


class Accounts:
    """The accounts of one data folder. Their file is read again for each call."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE
        self.lock_file = self._path.with_suffix(".lock")
        #: The log-outs that could not be written, as on a read-only replica.
        self._unsaved_log_outs: set[str] = set()

    def accounts(self) -> dict[str, Account]:
        """Return the accounts by name. Raises `DamagedError` if their file cannot be used."""
        text = atomic.read_text(self._path)
        if text is None:
            return {}
        try:
            listed = json.loads(text)
            if isinstance(listed, list):
                return {account.name: account for account in map(_read_account, listed)}
        except (ValueError, TypeError, AttributeError):
            pass
        raise DamagedError(self._path, "is damaged (it is not a list of accounts)")

    @contextmanager
    def _edit(self) -> Iterator[dict[str, Account]]:
        """Yield the accounts under their lock, and save them if the block succeeds."""
        with atomic.writing_to(self._path.parent), FileLock(self.lock_file):
            accounts = self.accounts()
            atomic.remove_partials(self._path)
            yield accounts
            self._save(accounts)

    def _save(self, accounts: dict[str, Account]) -> None:
        listed = [asdict(account) for account in accounts.values()]
        for fields in listed:
            if not fields["logged_out"]:  # A replica that is not yet upgraded would refuse it.
                del fields["logged_out"]
        with atomic.replacing(self._path) as partial:
            partial.touch(mode=0o600)
            partial.write_text(json.dumps(listed, indent=1))

    def copy_to(self, folder: Path) -> None:
        """Copy the accounts, if there are any, to another data folder."""
        if accounts := self.accounts():
            copy = Accounts(folder)
            copy._save(accounts)
            copy.accounts()  # Reading it back verifies it.

    def add(self, name: str, password: str) -> None:
        """Add an editor. Raises `KosError` if the name is taken, or it or the password is unfit."""
        if not _NAME.fullmatch(name) or name != name.strip():
            raise KosError(f"{name!r} cannot be a name. Use up to 64 letters, digits and . @ - _")
        with self._edit() as accounts:
            if name in accounts:
                raise KosError(f"There is an editor {name} already")
            accounts[name] = Account(name, _make_hash(password))

    def set_password(self, name: str, password: str) -> None:
        """Give an editor a new password, which ends their log-ins."""
        with self._edit() as accounts:
            _get_account(accounts, name).password_hash = _make_hash(password)

    def remove(self, name: str) -> None:
        """Remove an editor with their tokens. Raises `NotFoundError` if there is none."""
        with self._edit() as accounts:
            del accounts[_get_account(accounts, name).name]

    def new_token(self, name: str) -> str:
        """Return a new API token. Only its digest is stored, so it can be shown just once."""
        token = f"kos_{secrets.token_urlsafe(32)}"
        with self._edit() as accounts:
            _get_account(accounts, name).token_digests.append(_digest(token))
        return token

    def revoke_tokens(self, name: str) -> None:
        """Make all API tokens of an editor invalid."""
        with self._edit() as accounts:
            _get_account(accounts, name).token_digests.clear()

    def by_password(self, name: str, password: str) -> Account | None:
        """Return the account with this name and password, or None."""
        account = self.accounts().get(name)
        # An unknown name takes as long as a known one, so that names cannot be guessed by timing.
        stored = account.password_hash if account else "scrypt:{}:{}:{}::".format(*_COST)
        _, n, r, p, salt, _ = stored.split(":")
        right = hmac.compare_digest(_hash_password(password, salt, int(n), int(r), int(p)), stored)
        return account if right else None

    def by_token(self, token: str) -> Account | None:
        """Return the account that an API token belongs to, or None."""
        digest = _digest(token)
        return next((a for a in self.accounts().values() if digest in a.token_digests), None)

    def by_log_in(self, log_in: str) -> Account | None:
        """Return the account of a log-in, unless that has ended or was logged out."""
        parts = _LOG_IN.fullmatch(log_in)
        if not parts or int(parts[2]) <= time.time() or log_in in self._unsaved_log_outs:
            return None
        for account in self.accounts().values():
            if account.stamp == parts[1] and _digest(log_in) not in account.logged_out:
                return account
        return None

    def log_out(self, name: str, log_in: str) -> None:
        """End a log-in, for every copy of its cookie and every server on this folder.

        If the folder cannot be written this raises `KosError`, and only this object knows.
        """
        self._unsaved_log_outs.add(log_in)
        with self._edit() as accounts:
            account, now = _get_account(accounts, name), int(time.time())
            unexpired = {digest: ends for digest, ends in account.logged_out.items() if ends > now}
            account.logged_out = {**unexpired, _digest(log_in): now + LOG_IN_SECONDS}
        self._unsaved_log_outs.discard(log_in)


def _make_hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise KosError(f"A password needs at least {SHORTEST_PASSWORD} characters")
    return _hash_password(password, secrets.token_hex(16), *_COST)


def _get_account(accounts: dict[str, Account], name: str) -> Account:
    if name not in accounts:
        raise NotFoundError(f"There is no editor {name!r}")
    return accounts[name]
