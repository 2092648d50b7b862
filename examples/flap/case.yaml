# A buoyant flap, hinged on the sea bed near the shore. The device and the climate are made up.
name: Bottom-hinged flaps
water:
  depth_m: 10
device:
  hull:
    box: {length_m: 2, width_m: 18, draft_m: 10}  # as deep as the water: it stands on the bed
  mass_kg: 150000  # less than the 369 t that it displaces, so buoyancy rights it
  centre_of_mass_m: [0, 0, -5.5]
  inertia_kg_m2: [[5.2e6, 0, 0], [0, 1.2e6, 0], [0, 0, 4.1e6]]  # about the centre of mass
  rotation_centre_m: [0, 0, -10]  # the hinge
  heading_deg: 90
  dofs:
    - {motion: pitch, pto_damping: 6.0e7}  # N·m·s/rad
climate:
  sea_states:
    - {hs_m: 1.0, tp_s: 7, probability: 0.40}
    - {hs_m: 1.75, tp_s: 9, probability: 0.35}
    - {hs_m: 2.5, tp_s: 11, probability: 0.15}
    - {hs_m: 1.5, tp_s: 8, probability: 0.10, coming_from_deg: 290}
  coming_from_deg: 270
site:
  boundary: [[0, 0], [120, 0], [120, 400], [0, 400]]
  min_spacing_m: 45
search:
  min_q_factor: 0.9
  max_evaluations: 100
