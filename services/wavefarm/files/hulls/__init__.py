"""One reader for each format of hull file."""
