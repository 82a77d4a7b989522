"""From files to a stored scheme: reading, completing and saving it."""
