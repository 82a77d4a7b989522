"""Running queries from outside in processes that can be stopped."""
