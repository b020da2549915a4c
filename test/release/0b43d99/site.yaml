version: 2
area: {parts: [[[0, 0], [50, 0], [50, 40], [0, 40]], [[55, 0], [65, 0], [65, 10], [55, 10]]]}
subject_height: 1.6
defaults:
  range: 45
  neighbors: 2
  fov: {model: ptz, height: 7, lens_angle: 40, distance: 28, pan_steps: 8, tilt_limits: [-35, -25], tilt_steps: 2}
cameras:
  - {id: gate, position: [4, 6], today: {pan: -30, tilt: -25, zoom: 1}}
  - {id: north, position: [24, 37], heading: 270, fov: {pan_limits: [-80, 80], pan_steps: 5}}
  - {id: east, position: [48, 18], heading: 180, device: {url: "sim://", dwell: 2, moves_per_hour: 1800}}
  - {id: door, position: [12, 24], heading: 300, fov: {model: fixed, tilt: -30}}
  - {id: middle, position: [30, 8], fov: {model: disc, radius: 6, directions: 6}}
obstacles:
  - [[18, 26], [26, 26], [26, 31], [18, 31]]
  - {outline: [[34, 12], [35, 12], [35, 24], [34, 24]], height: 1.8}
zones:
  - {name: garden, private: true, polygon: [[0, 34], [6, 34], [6, 40], [0, 40]]}
  - {name: store, weight: 3, max_wait: 30, polygon: [[38, 4], [44, 4], [44, 10], [38, 10]]}
