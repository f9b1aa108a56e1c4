# A simulated UR5e, and a drill among other things.
# Metres and radians, in the arm's base frame.
version: 1
name: ur5e-drill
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
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}
  hole: {position: [0.5, 0.5, 0.35], rpy: [0, 1.5708, 0.785]} # z points into the hole
scene:
  count: [3, 3]
  layout: scattered
  centre: [0.52, 0]
  area: [0.3, 0.4]
  stage:
    task: drill
    present: {part: bit, at: hole, distance: 0.05}
