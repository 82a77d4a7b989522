"""From files or an OAI-PMH repository to a stored catalogue. `read_files` is the way in."""
