version: 1
origin: {latitude: 48.1, longitude: 11.5}
area: [[50.0, 0.0], [50.0, 50.0], [0.0, 50.0], [0.0, 0.0]]
ground_weight: 0.5
defaults:
  range: 60.0
cameras:
  - {id: c0, label: "Tür\n0: #1", position: [20.0, 25.0], fov: {model: ptz, height: 6.0, lens_angle: 60.0, distance: 30.0, pan_limits: [-180.0, 180.0], pan_steps: 6, tilt_limits: [-25, -25], tilt_steps: 1, zooms: [1, 2]}, neighbors: 3, device: {url: 'onvif://192.0.2.1', username: admin, password_env: CAM_PASSWORD, pan_offset: 12.5, tilt_offset: -3.0, pan_sign: -1, tilt_sign: -1, pan_sweep: 350.0, tilt_sweep: 95.0, zoom: [[0.0, 60.0], [1.0, 3.0]], dwell: 7.0, moves_per_hour: 30, manual_hold: 120.0, tolerance: 0.5, stall_time: 4.0}}
  - {id: c1, label: "Tür\n1: #1", position: [30.0, 10.0], heading: 70.0, fov: {model: ptz, height: 6.0, lens_angle: 60.0, distance: 30.0, pan_limits: [-180.0, 180.0], pan_steps: 6, tilt_limits: [-25, -25], tilt_steps: 1, zooms: [1, 2]}, neighbors: 3}
  - {id: c2, label: "Tür\n2: #1", position: [45.0, 40.0], heading: 140.0, fov: {model: ptz, height: 6.0, lens_angle: 60.0, distance: 30.0, presets: [{pan: 0, tilt: -20, zoom: 1, name: door}]}, neighbors: 3}
  - {id: c3, label: "Tür\n3: #1", position: [35.0, 35.0], heading: 210.0, fov: {model: disc, radius: 8.0, directions: 4}, neighbors: 1, pose_topic: /robot/pose, pose_timeout: 9.0}
  - {id: c4, label: "Tür\n4: #1", position: [5.0, 5.0], heading: 280.0, fov: {model: ptz, height: 6.0, lens_angle: 60.0, distance: 30.0, pan_limits: [-180.0, 180.0], pan_steps: 6, tilt_limits: [-25, -25], tilt_steps: 1, zooms: [1, 2]}, neighbors: 3}
zones:
  - {name: yard, weight: 4, polygon: [[40.0, 0.0], [40.0, 20.0], [25.0, 20.0], [25.0, 0.0]]}
  - {weight: 0.5, polygon: [[50.0, 15.0], [50.0, 25.0], [30.0, 25.0], [30.0, 15.0]]}
targets:
  - {name: gate, weight: 60.0, position: [28.0, 22.0]}
  - {weight: 1.0, position: [40.0, 42.0]}
obstacles:
  - [[20.0, 18.0], [20.0, 32.0], [8.0, 32.0], [8.0, 18.0]]
