"""Polygons and points from files, and the map that they are put on."""
