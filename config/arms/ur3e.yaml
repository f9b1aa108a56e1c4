# Universal Robots UR3e. The maker states no limit of acceleration: 8 rad/s² is our choice.
name: ur3e
convention: standard
force_sensor: true
joints:
  - {d: 0.15185, alpha: 1.5707963268, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 8, torque: 56, mass: 1.98}
  - {a: -0.24355, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 8, torque: 56, mass: 3.445}
  - {a: -0.2132, limits: [-3.1415, 3.1415], velocity: 3.14, acceleration: 8, torque: 28, mass: 1.437}
  - {d: 0.13105, alpha: 1.5707963268, limits: [-6.2831, 6.2831], velocity: 6.28, acceleration: 8, torque: 12, mass: 0.871}
  - {d: 0.08535, alpha: -1.5707963268, limits: [-6.2831, 6.2831], velocity: 6.28, acceleration: 8, torque: 12, mass: 0.805}
  - {d: 0.0921, limits: [-6.2831, 6.2831], velocity: 6.28, acceleration: 8, torque: 12, mass: 0.261}
# Together they enclose the maker's meshes in every posture: one on a joint's axis also covers the next link's neck.
capsules:
  - {link: 0, start: [0, 0, 0.02], end: [0, 0, 0.045], radius: 0.0675}
  - {link: 1, start: [0, -0.038, 0], end: [0, 0.039, 0], radius: 0.049}
  - {link: 2, start: [0.24355, 0, 0.038], end: [0.24355, 0, 0.158], radius: 0.049}
  - {link: 2, start: [0.199, 0, 0.12], end: [0.204, 0, 0.12], radius: 0.0495}
  - {link: 2, start: [0.07, 0, 0.12], end: [0.155, 0, 0.12], radius: 0.0345}
  - {link: 2, start: [0.033, 0, 0.12], end: [0.037, 0, 0.12], radius: 0.042}
  - {link: 2, start: [0, 0, 0.08], end: [0, 0, 0.155], radius: 0.0405}
  - {link: 3, start: [0.181, 0, 0.027], end: [0.214, 0, 0.061], radius: 0.0385}
  - {link: 3, start: [0.016, 0, 0.027], end: [0.204, 0, 0.027], radius: 0.0325}
  - {link: 3, start: [0, 0, -0.006], end: [0, 0, 0.111], radius: 0.033}
  - {link: 4, start: [0, 0, -0.03], end: [0, 0, 0.064], radius: 0.0335}
  - {link: 5, start: [0, 0, -0.03], end: [0, 0, 0.041], radius: 0.0335}
  - {link: 6, start: [0, 0, -0.024], end: [0, 0, -0.023], radius: 0.039}
ready: [0, -1.5708, -1.5708, -1.5708, 1.5708, 0]
