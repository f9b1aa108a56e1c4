# Universal Robots UR5e. The maker states no limit of acceleration: 8 rad/s² is our choice.
name: ur5e
convention: standard
force_sensor: true
joints:
  - {d: 0.1625, alpha: 1.5707963268, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 8, torque: 150, mass: 3.761}
  - {a: -0.425, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 8, torque: 150, mass: 8.058}
  - {a: -0.3922, limits: [-3.1415, 3.1415], velocity: 3.14, acceleration: 8, torque: 150, mass: 2.846}
  - {d: 0.1333, alpha: 1.5707963268, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 8, torque: 28, mass: 1.37}
  - {d: 0.0997, alpha: -1.5707963268, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 8, torque: 28, mass: 1.3}
  - {d: 0.0996, limits: [-6.2831, 6.2831], velocity: 3.14, acceleration: 8, torque: 28, mass: 0.365}
# Together they enclose the maker's meshes in every posture: one on a joint's axis also covers the next link's neck.
capsules:
  - {link: 0, start: [0, 0, 0.027], end: [0, 0, 0.044], radius: 0.0805}
  - {link: 1, start: [0, -0.042, 0], end: [0, 0.044, 0], radius: 0.0635}
  - {link: 2, start: [0.425, 0, 0.048], end: [0.425, 0, 0.186], radius: 0.0625}
  - {link: 2, start: [0.374, 0, 0.138], end: [0.377, 0, 0.138], radius: 0.0635}
  - {link: 2, start: [0.104, 0, 0.138], end: [0.322, 0, 0.138], radius: 0.0435}
  - {link: 2, start: [0.047, 0, 0.138], end: [0.052, 0, 0.138], radius: 0.0635}
  - {link: 2, start: [0, 0, 0.08], end: [0, 0, 0.19], radius: 0.062}
  - {link: 3, start: [0.347, 0, 0.007], end: [0.393, 0, 0.05], radius: 0.0595}
  - {link: 3, start: [0.024, 0, 0.007], end: [0.389, 0, 0.007], radius: 0.039}
  - {link: 3, start: [0, 0, -0.029], end: [0, 0, 0.103], radius: 0.0405}
  - {link: 4, start: [0, 0, -0.035], end: [0, 0, 0.068], radius: 0.041}
  - {link: 5, start: [0, 0, -0.035], end: [0, 0, 0.038], radius: 0.041}
  - {link: 6, start: [0, 0, -0.03], end: [0, 0, -0.029], radius: 0.044}
ready: [0, -1.5708, -1.5708, -1.5708, 1.5708, 0]
