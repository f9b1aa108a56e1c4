# The Robotiq 2F-85 on its coupling, with the standard pads. Metres and radians, after its public URDF.
name: robotiq-2f85
kind: robotiq
opening: 0.085
force: 80
speed: 0.15
mass: 0.925
coupling: 0.011
link: 0.05715
swing: 0.708
pad: [0.022, 0.00635, 0.0375]
tip: [0.02525, 0.051]
# The flat jaws from which a search starts. The palm covers the linkage at its widest.
finger: [0.022, 0.012, 0.045]
palm: [0.075, 0.152, 0.129]
