"""From words to classes and documents (`results`), and from a new book to its class (`suggest`)."""
