"""`library.accounts`: the editors' accounts, without their password hashes and log-ins."""

from kos.library.values import Json
from kos.store.accounts import Accounts


class EditorAccounts:
    """The accounts of those who may edit. `undo` does not take back changes to them."""

    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts

    def all(self) -> list[Json]:
        """Return the name of each editor, and how many tokens they have."""
        accounts = self._accounts.accounts().values()
        return [{"name": one.name, "tokens": len(one.token_digests)} for one in accounts]

    def add(self, name: str, password: str) -> None:
        """Make an account."""
        self._accounts.add(name, password)

    def set_password(self, name: str, password: str) -> None:
        """Give an editor a new password, which ends their log-ins."""
        self._accounts.set_password(name, password)

    def remove(self, name: str) -> None:
        """Remove an account, with its log-ins and tokens."""
        self._accounts.remove(name)

    def new_token(self, name: str) -> str:
        """Return a new token for an editor's scripts. It cannot be shown again."""
        return self._accounts.new_token(name)

    def revoke_tokens(self, name: str) -> None:
        """End all the tokens of an editor."""
        self._accounts.revoke_tokens(name)
