# A simulated UR5e whose table is seen from two sides, so that little stays hidden.
# Metres and radians, in the arm's base frame.
version: 1
name: ur5e-two-cameras
arm:
  model: ur5e
  driver: sim
hand:
  model: parallel-80
  driver: sim
cameras:
  left:
    driver: sim
    pose: {position: [0.72, 0.3, 0.76], rpy: [-2.686, 0, 2.509]}
  right:
    driver: sim
    pose: {position: [0.72, -0.3, 0.76], rpy: [-2.686, 0, 0.633]}
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.7]}
pick_area: {min: [0.18, -0.37, -0.03], max: [0.82, 0.37, 0.4]}
fixtures:
  bin: {kind: bin, position: [0.12, 0.56, 0], size: [0.42, 0.34, 0.14]}
  second_bin: {kind: bin, position: [0.12, -0.56, 0], size: [0.42, 0.34, 0.14]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]} # above the first bin
scene: {centre: [0.5, 0]}
