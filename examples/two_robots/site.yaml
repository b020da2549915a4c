# Two robots in a made-up hall, each with a camera on a gimbal that turns 120° either way.
version: 1
area: [[0, 0], [40, 0], [40, 30], [0, 30]]
defaults:
  fov: {model: disc, radius: 5, directions: 8, height: 2}
  range: 25
  pose_timeout: 3600  # the localiser is silent while its robot is parked
  device: {dwell: 1, moves_per_hour: 600}
cameras:
  - id: cam_1
    position: [0, 0]
    pose_topic: /robot_1/amcl_pose
    device: joints://?command=/robot_1/gimbal/joint_trajectory&state=/robot_1/joint_states&pan_limits=-120,120
  - id: cam_2
    position: [0, 0]
    pose_topic: /robot_2/amcl_pose
    device: joints://?command=/robot_2/gimbal/joint_trajectory&state=/robot_2/joint_states&pan_limits=-120,120
