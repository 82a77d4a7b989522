"""What is worked out from the graphs and can be thrown away: indexes and caches."""
