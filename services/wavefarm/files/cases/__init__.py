"""The parts of a case file. `files.case` puts them together."""
