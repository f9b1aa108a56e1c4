# A simulated UR5e with a moulded tote, heaped with up to 25 objects, under two stereo cameras.
# Metres and radians, in the arm's base frame.
version: 1
name: ur5e-tote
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
fixtures:
  bin: {kind: bin, position: [0.1, 0.58, 0], size: [0.64, 0.42, 0.18]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]} # above the bin
scene:
  centre: [0.55, 0] # any nearer, and the shoulder could not swing past the basket
  count: [15, 25]
  conditions: {sensor: stereo}
  basket:
    size: [0.46, 0.34, 0.14] # inside, at the rim; the tree is not told, and estimates it
    wall: 0.005
    mass: 2.0
    spread: 0.02
    lean: 0.12
    floor_radius: [0.11, 0.03] # into the ends, and into the sides
    corner_radius: 0.03
    rim: 0.02
    ribs: 0.006
    handles: true
