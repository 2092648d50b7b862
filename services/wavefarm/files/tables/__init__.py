"""Tables from CSV, plain text and xlsx, as cells of text."""
