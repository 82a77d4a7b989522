"""The ways of putting documents in shelf order. `DocumentSet.order` chooses among them."""
