"""Editors' accounts. They lie beside the snapshots, so that undo never brings one back."""

import hashlib
import hmac
import json
import re
import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import FileLock

from kos.errors import KosError, NotFoundError
from kos.store import durable

FILE = "editors.json"
SHORTEST_PASSWORD = 8

_NAME = re.compile(r"\w[\w.@ -]{0,63}")
#: scrypt's N, r and p: one of the settings that OWASP recommends.
_COST = (2**15, 8, 3)


def _hashed(password: str, salt: str, n: int, r: int, p: int) -> str:
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    digest = hashlib.scrypt(typed, salt=salt.encode(), n=n, r=r, p=p, maxmem=2**27, dklen=32)
    return f"scrypt:{n}:{r}:{p}:{salt}:{digest.hex()}"


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@dataclass
class Account:
    name: str
    password_hash: str
    token_digests: list[str] = field(default_factory=list)

    @property
    def stamp(self) -> str:
        """Changes with the password, so a new password ends every log-in under the old."""
        return _digest(self.password_hash)


class Editors:
    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE

    def accounts(self) -> dict[str, Account]:
        try:
            listed = json.loads(self._path.read_text(encoding="utf-8"))
            return {fields["name"]: Account(**fields) for fields in listed}
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise KosError(f"{self._path} cannot be read ({error})") from None

    @contextmanager
    def _changing(self) -> Iterator[dict[str, Account]]:
        with durable.writing_to(self._path.parent), FileLock(self._path.with_suffix(".lock")):
            durable.remove_partials(self._path)
            accounts = self.accounts()
            yield accounts
            self._save(accounts)

    def _save(self, accounts: dict[str, Account]) -> None:
        with durable.replacing(self._path) as partial:
            partial.touch(mode=0o600)
            partial.write_text(json.dumps([asdict(a) for a in accounts.values()], indent=1))

    def copy_to(self, folder: Path) -> None:
        if accounts := self.accounts():
            Editors(folder)._save(accounts)

    def add(self, name: str, password: str) -> None:
        if not _NAME.fullmatch(name) or name != name.strip():
            raise KosError(f"{name!r} cannot be a name. Use up to 64 letters, digits and . @ - _")
        with self._changing() as accounts:
            if name in accounts:
                raise KosError(f"There is an editor {name} already")
            accounts[name] = Account(name, _new_hash(password))

    def set_password(self, name: str, password: str) -> None:
        with self._changing() as accounts:
            _named(accounts, name).password_hash = _new_hash(password)

    def remove(self, name: str) -> None:
        with self._changing() as accounts:
            del accounts[_named(accounts, name).name]

    def new_token(self, name: str) -> str:
        """Only its digest is kept, so it can be shown just this once."""
        token = f"kos_{secrets.token_urlsafe(32)}"
        with self._changing() as accounts:
            _named(accounts, name).token_digests.append(_digest(token))
        return token

    def revoke_tokens(self, name: str) -> None:
        with self._changing() as accounts:
            _named(accounts, name).token_digests.clear()

    def by_password(self, name: str, password: str) -> Account | None:
        account = self.accounts().get(name)
        # An unknown name takes as long as a known one, so that names cannot be guessed by timing.
        stored = account.password_hash if account else "scrypt:{}:{}:{}::".format(*_COST)
        _, n, r, p, salt, _ = stored.split(":")
        right = hmac.compare_digest(_hashed(password, salt, int(n), int(r), int(p)), stored)
        return account if right else None

    def by_token(self, token: str) -> Account | None:
        digest = _digest(token)
        return next((a for a in self.accounts().values() if digest in a.token_digests), None)

    def by_stamp(self, stamp: str) -> Account | None:
        return next((a for a in self.accounts().values() if a.stamp == stamp), None)


def _new_hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise KosError(f"A password needs at least {SHORTEST_PASSWORD} characters")
    return _hashed(password, secrets.token_hex(16), *_COST)


def _named(accounts: dict[str, Account], name: str) -> Account:
    if name not in accounts:
        raise NotFoundError(f"There is no editor {name!r}")
    return accounts[name]
