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
# Fitted around the collision meshes of a public URDF.
capsules:
  - {link: 0, start: [0.0002, 0.083, 0.0205], end: [0.0002, 0.083, 0.0205], radius: 0.031}
  - {link: 0, start: [0.0008, 0.0118, 0.0116], end: [0.0008, 0.0003, 0.0116], radius: 0.0779}
  - {link: 1, start: [0, -0.0851, 0], end: [0, 0.0448, 0], radius: 0.0534}
  - {link: 2, start: [0.2431, 0, 0.0432], end: [0.2444, 0.0011, 0.0433], radius: 0.0567}
  - {link: 2, start: [0.2406, -0.0007, 0.0851], end: [0.2406, -0.0007, 0.1664], radius: 0.0607}
  - {link: 2, start: [0.1625, 0.005, 0.1238], end: [-0.0054, -0.0004, 0.1254], radius: 0.073}
  - {link: 3, start: [-0.0008, 0.0014, 0.0298], end: [0.0061, -0.0012, 0.0272], radius: 0.0607}
  - {link: 3, start: [0.0005, 0, 0.0949], end: [0.0005, 0, 0.1032], radius: 0.0396}
  - {link: 3, start: [0.0655, -0.0001, 0.0277], end: [0.1484, -0.0001, 0.0277], radius: 0.0372}
  - {link: 3, start: [0.2147, -0.0002, 0.0402], end: [0.1831, 0.0044, 0.0374], radius: 0.0515}
  - {link: 4, start: [0.0001, 0.0001, 0.0642], end: [0.0001, 0.0001, -0.0346], radius: 0.0367}
  - {link: 5, start: [0, -0.0002, -0.0351], end: [0, -0.0002, 0.0356], radius: 0.0367}
  - {link: 6, start: [0, 0, -0.0288], end: [0, 0, -0.0114], radius: 0.0386}
may_touch: [[3, 5], [4, 6]]
ready: [0, -1.5708, -1.5708, -1.5708, 1.5708, 0]
