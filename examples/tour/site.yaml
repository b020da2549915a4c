# A made-up depot, for tour.launch.py. The limits suit simulated motors; real ones would wear out at this pace.
version: 2
area: [[0, 0], [80, 0], [80, 50], [0, 50]]
defaults:
  range: 60
  neighbors: 3
  fov: {model: ptz, height: 7, lens_angle: 60, distance: 30, pan_steps: 8, tilt_limits: [-28, -28], tilt_steps: 1}
  device: {dwell: 2, moves_per_hour: 1000}
cameras:
  - {id: gate, position: [4, 8], device: "sim://"}
  - {id: north_west, position: [14, 44], device: "sim://"}
  - {id: shed, position: [29.8, 19.8], device: "sim://"}
  - {id: north, position: [46, 42], device: "sim://"}
  - {id: south, position: [54, 6], device: "sim://"}
  - {id: east, position: [72, 30], device: "sim://"}
obstacles:
  - [[30, 20], [50, 20], [50, 32], [30, 32]]
zones:
  - {name: Fuel store, weight: 1, max_wait: 25, polygon: [[60, 12], [68, 12], [68, 18], [60, 18]]}
  - {name: Loading bay, weight: 4, polygon: [[14, 16], [24, 16], [24, 28], [14, 28]]}
