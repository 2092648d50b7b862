"""The kinds of climate file. `files.climate` chooses among them."""
