"""Classification schemes: loading, indexing, browsing, searching and exporting them."""
