"""The ways of putting documents in shelf order."""
