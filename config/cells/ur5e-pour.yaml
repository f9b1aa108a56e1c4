# A simulated UR5e, a mug of beads among other things, and a square bowl.
# Metres and radians, in the arm's base frame.
version: 1
name: ur5e-pour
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
pick_area: {min: [0.18, -0.3, -0.03], max: [0.84, 0.3, 0.4]}
fixtures:
  bowl: {kind: bin, position: [0.4, 0.45, 0], size: [0.24, 0.24, 0.07], wall: 0.005}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}
scene:
  count: [3, 3]
  layout: scattered
  centre: [0.52, 0]
  area: [0.3, 0.4]
  stage: {task: pour, beads: 15}
