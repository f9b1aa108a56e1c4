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
capsules:
  - {link: 0, start: [0, 0, 0.02], end: [0, 0, 0.07], radius: 0.078}
  - {link: 1, start: [0, -0.03, 0], end: [0, 0.02, 0], radius: 0.068}
  - {link: 2, start: [0.425, 0, 0.08], end: [0.425, 0, 0.15], radius: 0.068}
  - {link: 2, start: [0.425, 0, 0.138], end: [0, 0, 0.138], radius: 0.055}
  - {link: 2, start: [0, 0, 0.09], end: [0, 0, 0.15], radius: 0.068}
  - {link: 3, start: [0.3922, 0, 0.015], end: [0.3922, 0, 0.05], radius: 0.062}
  - {link: 3, start: [0.3922, 0, 0.007], end: [0, 0, 0.007], radius: 0.043}
  - {link: 3, start: [0, 0, -0.02], end: [0, 0, 0.06], radius: 0.045}
  - {link: 4, start: [0, 0, -0.03], end: [0, 0, 0.04], radius: 0.045}
  - {link: 5, start: [0, 0, -0.03], end: [0, 0, 0.04], radius: 0.045}
  - {link: 6, start: [0, 0, -0.04], end: [0, 0, -0.015], radius: 0.04}
ready: [0, -1.5708, -1.5708, -1.5708, 1.5708, 0]
