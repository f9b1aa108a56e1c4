# The Robotiq 2F-140 on its coupling, with the standard pads. Metres and radians, after its public URDF.
name: robotiq-2f140
kind: robotiq
opening: 0.14
force: 60
speed: 0.25
mass: 1.025
coupling: 0.011
link: 0.1
swing: 0.703
pad: [0.027, 0.0075, 0.065]
tip: [0.03097, 0.07826]
# The flat jaws from which a search starts. The palm covers the linkage at its widest.
finger: [0.027, 0.014, 0.075]
palm: [0.075, 0.218, 0.169]
