# A simulated UR5e, and a cabinet with a drawer.
# Metres and radians, in the arm's base frame.
version: 1
name: ur5e-drawer
arm:
  model: ur5e
  driver: sim
hand:
  model: parallel-80
  driver: sim
cameras:
  beside:
    driver: sim
    pose: {position: [0.15, -0.4, 0.6], rpy: [-2.166, 0.0, -0.924]}
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.7]}
pick_area: {min: [0.18, -0.3, -0.03], max: [0.85, 0.3, 0.4]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}
scene:
  centre: [0.72, 0]
  stage: {task: pull_handle}
