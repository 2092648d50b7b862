# A floating cylinder that heaves against the sea bed, in short-crested seas from two directions.
# The device and the climate are made up.
name: Heaving buoys
water:
  depth_m: .inf
device:
  hull:
    cylinder: {radius_m: 6, draft_m: 6}  # its mass and hydrostatic stiffness come from this
  dofs:
    - {motion: heave, pto_damping: 400000}
  rated_power_w: 200000
climate:
  sea_states:
    - {hs_m: 1.0, tp_s: 6, probability: 0.30}
    - {hs_m: 2.0, tp_s: 7.5, probability: 0.35}
    - {hs_m: 3.0, tp_s: 9, probability: 0.15}
    - {hs_m: 5.0, tp_s: 11, probability: 0.05}
    - {hs_m: 1.5, tp_s: 6.5, probability: 0.15, coming_from_deg: 320}
  coming_from_deg: 260
  spreading_s: 15
site:
  boundary: [[0, 0], [200, 0], [200, 300], [0, 300]]
  min_spacing_m: 60
search:
  min_q_factor: 0.93
  max_evaluations: 100
