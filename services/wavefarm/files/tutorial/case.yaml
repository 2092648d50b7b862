# The case of wavefarm's tutorial. The hull, the waves, the site and every cost are made up.
name: Tutorial buoys (synthetic data)
water:
  depth_m: 50
device:
  hull: {file: buoy.stl, scale: 0.001, offset_m: [0, 0, -5]}
  dofs:
    - {motion: heave, pto_damping: 1.4e6}
  efficiency: 0.8
  rated_power_w: 250000
  cut_out_hs_m: 6
climate:
  file: hindcast.csv
  coming_from_deg: 290
  spreading_s: 10
site:
  file: lease.geojson
  crs: degrees
  bathymetry: soundings.csv
  min_depth_m: 48
  boundary_padding_m: 30
  min_spacing_m: 70
  no_go_areas:
    - {points: [[-9.102, 41.0035]], clearance_m: 60}  # a wreck
economics:
  currency: EUR
  fixed_charge_rate: 0.1
  availability: 0.95
  electrical_loss: 0.02
  capital_cost: {fixed: 3.0e6, per_device: 1.2e6}
  yearly_cost: {fixed: 2.0e5, per_device: 3.0e4}
  cables: {cost_per_m: 300, devices_per_string: 5}
uncertainty:
  power_error: 0.1
search:
  objective: lcoe
  max_devices: 10
  max_evaluations: 30
  seed: 1
numerics:  # coarse, so that the tutorial is quick
  accuracy: 0.005
  panel_size_m: 1.5
