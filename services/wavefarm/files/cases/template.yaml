# A wavefarm case. It runs as written: put in your own device, climate and site.
# Units are SI, x is east and y is north, and directions are compass bearings in degrees.
# Files are found from this file's folder. `wavefarm inspect` shows how each one is understood.
name: My wave farm

water:
  depth_m: 50  # .inf for deep water
  density_kg_m3: 1025

device:
  hull:
    # One shape: cylinder, box {length_m, width_m, draft_m}, sphere {radius_m}, or a mesh file.
    cylinder: {radius_m: 5, draft_m: 4}
    # file: hull.stl  # WAMIT GDF, NEMOH, STL, Gmsh or HydroStar
    # scale: 0.001  # metres in one of the file's units
    # offset_m: [0, 0, -2]  # moves the hull, so that z = 0 is the waterline
  dofs:
    # Any of surge, sway, heave, roll, pitch and yaw. Only pto_damping yields power.
    - {motion: heave, pto_damping: 4.0e5}  # N s/m
  # mass_kg: 322000  # by default, that of the displaced water
  # heading_deg: 90  # of the hull's +x axis; by default, the way that the waves travel
  # rated_power_w: 2.0e5

climate:
  # Either sea states, whose probabilities sum to 1, with tp_s or te_s ...
  sea_states:
    - {hs_m: 1.0, tp_s: 7, probability: 0.35}
    - {hs_m: 2.0, tp_s: 9, probability: 0.40}
    - {hs_m: 3.0, tp_s: 10, probability: 0.18}
    - {hs_m: 4.5, tp_s: 12, probability: 0.07}
  # ... or a scatter diagram, a list of sea states or a time series, as CSV, text or xlsx.
  # file: waves.csv
  # period: tp  # or te, where the file does not say
  coming_from_deg: 270  # from the west
  # jonswap_gamma: 3.3  # or spectrum: pierson_moskowitz
  spreading_s: 10  # of cos^2s: larger is narrower; left out, the waves are long-crested

# `wavefarm evaluate` needs neither site nor search.
site:
  boundary: [[0, 0], [180, 0], [180, 180], [0, 180]]  # small, so that a first search is quick
  # crs: degrees  # if the boundary is in longitude and latitude
  # file: lease.geojson  # in place of boundary: GeoJSON, WKT, a shapefile or CSV
  min_spacing_m: 50
  # boundary_padding_m: 10
  # no_go_areas:
  #   - boundary: [[100, 100], [160, 100], [160, 160], [100, 160]]
  #   - file: cables.geojson
  # bathymetry: {file: soundings.xyz}
  # min_depth_m: 40
  # max_depth_m: 60
  # existing_devices: [[0, 0], [0, 80]]

search:
  # The most yearly energy is sought, with the array's q at or above this.
  min_q_factor: 0.9
  seed: 1
  # objective: lcoe  # or npv, given the costs below; by default, power
  # algorithm: frontier  # or free, cma, ga, gso, grid
  # max_devices: 12
  # max_evaluations: 300
  # start_layouts: [{file: results/result.json}]

# For the cost of energy, put in your own costs, in any one currency. None is ever assumed.
# economics:
#   fixed_charge_rate: 0.1  # of the capital, each year
#   availability: 0.95
#   capital_cost: {fixed: 1.0e7, per_device: 3.0e6}
#   yearly_cost: {fixed: 5.0e5, per_device: 6.0e4}
#   cables: {cost_per_m: 200, devices_per_string: 8}

# For P50 and P90, and a search for the best expected figure. These are standard deviations.
# uncertainty: {position_m: 5, direction_deg: 10, power_error: 0.1}
