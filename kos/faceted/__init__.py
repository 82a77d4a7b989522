"""Building and extending faceted schedules, whose marks are assigned by machine."""
