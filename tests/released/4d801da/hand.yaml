# Sizes are [x, y, z] in metres, in the grasp frame: +z approaches, +y closes.
name: parallel-80
opening: 0.08
force: 40
speed: 0.15
finger: [0.02, 0.01, 0.05]
palm: [0.06, 0.2, 0.06]
mass: 0.75
