# Four masts and three robots round a made-up hall. robots.py drives the robots.
version: 1
area: [[0, 0], [60, 0], [60, 60], [0, 60]]
obstacles:
  - [[23, 23], [37, 23], [37, 37], [23, 37]]
defaults:
  fov: {model: disc, radius: 7, directions: 8}
  range: 28
  neighbors: 2
cameras:
  - {id: mast_sw, position: [15, 15]}
  - {id: mast_se, position: [45, 15]}
  - {id: mast_ne, position: [45, 45]}
  - {id: mast_nw, position: [15, 45]}
  - {id: robot_0, position: [48, 30], pose_topic: odom, fov: {radius: 5}}
  - {id: robot_1, position: [21, 46], pose_topic: odom, fov: {radius: 5}}
  - {id: robot_2, position: [21, 14], pose_topic: odom, fov: {radius: 5}}
