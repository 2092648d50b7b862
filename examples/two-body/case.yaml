# A ring that slides on a spar, with the power take-off between them. The device and the climate
# are made up.
name: Floats on spars
water:
  depth_m: 70
device:
  bodies:
    - name: float
      hull:
        cylinder: {radius_m: 8, inner_radius_m: 4, draft_m: 2}
      dofs:
        - {motion: heave}
    - name: spar
      hull:
        cylinder: {radius_m: 4, draft_m: 30}
      dofs:
        - {motion: heave, extra_damping: 50000}  # drag
  dofs:
    - {motion: surge, mooring_stiffness: 50000}  # of both bodies together
  pto_links:
    - {between: [float.heave, spar.heave], damping: 1.1e6}
climate:
  sea_states:
    - {hs_m: 1.25, te_s: 6.5, probability: 0.30}
    - {hs_m: 2.0, te_s: 8, probability: 0.40}
    - {hs_m: 3.0, te_s: 9.5, probability: 0.22}
    - {hs_m: 4.5, te_s: 11, probability: 0.08}
  spectrum: bretschneider
  coming_from_deg: 290
site:
  boundary: [[0, 0], [300, 0], [350, 300], [50, 300]]
  min_spacing_m: 80
search:
  min_q_factor: 0.93
  max_evaluations: 100
