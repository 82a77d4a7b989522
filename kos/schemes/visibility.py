"""Making a scheme private, or public again."""

from kos.errors import KosError
from kos.schemes.scheme import KIND
from kos.store import privacy
from kos.store.folder import Folder


def make_private(folder: Folder, id: str) -> None:
    with folder.write(f"Make {id} private") as draft:
        draft.dataset(KIND, id)
        privacy.set_private(draft, id, True)


def make_public(folder: Folder, id: str) -> None:
    with folder.write(f"Make {id} public") as draft:
        if id not in privacy.private_schemes(draft):
            draft.dataset(KIND, id)
        privacy.set_private(draft, id, False)
        still = privacy.withheld(draft, folder.withheld()).get(f"{KIND}/{id}")
        if still:
            raise KosError(f"{id} stays private as long as {' and '.join(still[1])} is")
