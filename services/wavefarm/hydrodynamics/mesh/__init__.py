"""Surface meshes: repair, remeshing and integrals. Nothing here imports Capytaine."""
