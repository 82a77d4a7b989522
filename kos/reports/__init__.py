"""What editors ask about a scheme or view: checks, differences, concordances and charts."""
