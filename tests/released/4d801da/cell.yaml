version: 1
name: small
arm: {model: arm.yaml, driver: sim}
hand: {model: hand.yaml, driver: sim}
cameras:
  overhead:
    driver: sim
    pose: {position: [0.76, 0, 0.8], rpy: [-2.83, 0, 1.5708]}
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.7]}
pick_area: {min: [0.38, -0.14, -0.03], max: [0.62, 0.14, 0.2]}
fixtures:
  bin: {kind: bin, position: [0.12, 0.56, 0], size: [0.42, 0.34, 0.14]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}
limits: {speed: 0.9}
scene: {centre: [0.5, 0], count: [1, 1], families: [box], layout: packed, conditions: {size_scale: 0.7}}
