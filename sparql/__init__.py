"""Every query and update, one to a file."""
