# A heap lies on the right half of the table. The slots are on the left, which the camera sees too.
# Metres and radians, in the arm's base frame.
version: 1
name: kit
arm:
  model: ur5e
  driver: sim
hand:
  model: parallel-80
  driver: sim
cameras:
  overhead:
    driver: sim
    pose: {position: [0.76, 0, 0.8], rpy: [-2.83, 0, 1.5708]}
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.7]}
pick_area: {min: [0.22, -0.37, -0.03], max: [0.8, 0.1, 0.4]}
fixtures:
  bin: {kind: bin, position: [0.12, 0.56, 0], size: [0.42, 0.34, 0.14]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]} # above the bin
scene: {centre: [0.5, -0.16], count: [3, 3], families: [can, box, bottle]}
