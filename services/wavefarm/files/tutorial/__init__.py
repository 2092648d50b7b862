"""The files that docs/tutorial.md works on. They ship in the package, so every install has them."""
