# A simulated UR5e with a loose basket. Each camera sees the floor that a wall hides from the other.
# Metres and radians, in the arm's base frame.
version: 1
name: ur5e-basket
arm:
  model: ur5e
  driver: sim
hand:
  model: parallel-80
  driver: sim
cameras:
  left:
    driver: sim
    pose: {position: [0.57, 0.26, 0.86], rpy: [-2.84, 0, 3.1416]}
  right:
    driver: sim
    pose: {position: [0.57, -0.26, 0.86], rpy: [-2.84, 0, 0]}
workspace: {min: [-0.3, -0.5, -0.03], max: [0.9, 0.8, 0.7]}
pick_area: {min: [0.21, -0.34, -0.03], max: [0.89, 0.34, 0.4]}
basket: [0.4, 0.3, 0.12] # inside; without this line its size is estimated
fixtures:
  bin: {kind: bin, position: [0.12, 0.56, 0], size: [0.42, 0.34, 0.14]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]} # above the bin
scene:
  centre: [0.55, 0] # any nearer, and the shoulder could not swing past the basket
  basket: {size: [0.4, 0.3, 0.12], mass: 1.0}
