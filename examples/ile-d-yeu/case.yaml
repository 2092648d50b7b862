# The barge farm of Mercadé Ruiz et al., "Layout Optimisation of Wave Energy Converter Arrays",
# Energies 10(9), 1262 (2017). The barge, its mass, the depth and the JONSWAP spectrum are the
# paper's. The power take-off, gamma, the density, the site and its rules are our assumptions.
name: Surging barges at Île d'Yeu
water:
  depth_m: 50
  density_kg_m3: 1000
device:
  hull:
    box: {length_m: 7.85, width_m: 10, draft_m: 10}
  mass_kg: 785000
  dofs:
    - {motion: surge, pto_damping: 444200, pto_stiffness: 1402100}
climate:
  file: scatter.csv  # a fit to the site's climate, not a record: see make_scatter.py
  jonswap_gamma: 3.3
  coming_from_deg: 270
site:
  boundary: [[0, 0], [500, 0], [500, 500], [0, 500]]
  min_spacing_m: 65
search:
  min_q_factor: 0.9
  seed: 1
