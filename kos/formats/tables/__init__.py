"""Reading CSV files and spreadsheets as schemes, catalogues and frames, and writing CSV."""
