# Universal Robots UR10e. The maker states no limit of acceleration: 5 rad/s² is our choice.
name: ur10e
convention: standard
force_sensor: true
joints:
  - {d: 0.1807, alpha: 1.5707963268, limits: [-6.2831, 6.2831], velocity: 2.09, acceleration: 5, torque: 330, mass: 7.369}
  - {a: -0.6127, limits: [-6.2831, 6.2831], velocity: 2.09, acceleration: 5, torque: 330, mass: 13.051}
  - {a: -0.57155, limits: [-3.1415, 3.1415], velocity: 3.14, acceleration: 5, torque: 150, mass: 3.989}
  - {d: 0.17415, alpha: 1.5707963268, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 5, torque: 56, mass: 2.1}
  - {d: 0.11985, alpha: -1.5707963268, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 5, torque: 56, mass: 1.98}
  - {d: 0.11655, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 5, torque: 56, mass: 0.615}
# Drawn generously from published dimensions, and never compared with the maker's meshes.
capsules:
  - {link: 0, start: [0, 0, 0.02], end: [0, 0, 0.05], radius: 0.103}
  - {link: 1, start: [0, -0.05, 0], end: [0, 0.055, 0], radius: 0.085}
  - {link: 2, start: [0.6127, 0, 0.06], end: [0.6127, 0, 0.235], radius: 0.085}
  - {link: 2, start: [0.5127, 0, 0.176], end: [0.6127, 0, 0.176], radius: 0.085}
  - {link: 2, start: [0, 0, 0.176], end: [0.6127, 0, 0.176], radius: 0.062}
  - {link: 2, start: [0, 0, 0.11], end: [0, 0, 0.23], radius: 0.07}
  - {link: 2, start: [0, 0, 0.176], end: [0.07, 0, 0.176], radius: 0.07}
  - {link: 3, start: [0.5115, 0, 0.039], end: [0.5716, 0, 0.039], radius: 0.068}
  - {link: 3, start: [0.5716, 0, 0.039], end: [0.5716, 0, 0.1], radius: 0.068}
  - {link: 3, start: [0, 0, 0.039], end: [0.5716, 0, 0.039], radius: 0.048}
  - {link: 3, start: [0, 0, -0.005], end: [0, 0, 0.13], radius: 0.055}
  - {link: 4, start: [0, 0, -0.045], end: [0, 0, 0.075], radius: 0.055}
  - {link: 5, start: [0, 0, -0.045], end: [0, 0, 0.05], radius: 0.055}
  - {link: 6, start: [0, 0, -0.04], end: [0, 0, -0.025], radius: 0.053}
may_touch: [[4, 6]]
ready: [0, -1.5708, -1.5708, -1.5708, 1.5708, 0]
