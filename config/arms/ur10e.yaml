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
# Together they enclose the maker's meshes in every posture: one on a joint's axis also covers the next link's neck.
capsules:
  - {link: 0, start: [0, 0, 0.03], end: [0, 0, 0.034], radius: 0.1}
  - {link: 1, start: [0, -0.052, 0], end: [0, 0.059, 0], radius: 0.081}
  - {link: 2, start: [0.6127, 0, 0.052], end: [0.6127, 0, 0.242], radius: 0.0785}
  - {link: 2, start: [0.55, 0, 0.176], end: [0.556, 0, 0.176], radius: 0.0825}
  - {link: 2, start: [0.089, 0, 0.176], end: [0.483, 0, 0.176], radius: 0.056}
  - {link: 2, start: [0.046, 0, 0.176], end: [0.053, 0, 0.176], radius: 0.063}
  - {link: 2, start: [0, 0, 0.118], end: [0, 0, 0.228], radius: 0.062}
  - {link: 3, start: [0.513, 0, 0.039], end: [0.572, 0, 0.079], radius: 0.062}
  - {link: 3, start: [0.073, 0, 0.039], end: [0.55, 0, 0.039], radius: 0.0445}
  - {link: 3, start: [0.03, 0, 0.039], end: [0.03, 0, 0.039], radius: 0.0585}
  - {link: 3, start: [0, 0, -0.008], end: [0, 0, 0.142], radius: 0.0475}
  - {link: 4, start: [0, 0, -0.04], end: [0, 0, 0.084], radius: 0.0485}
  - {link: 5, start: [0, 0, -0.04], end: [0, 0, 0.05], radius: 0.049}
  - {link: 6, start: [0, 0, -0.034], end: [0, 0, -0.032], radius: 0.052}
ready: [0, -1.5708, -1.5708, -1.5708, 1.5708, 0]
