"""The live editor of `wavefarm explore`: a page, and the server on loopback that answers it."""
