# Jaws and a cup, two bins, and a heap that is dropped on one mug.
version: 1
name: mug-in-a-heap
arm: {model: ur5e, driver: sim}
hand: {model: robotiq-2f140, driver: sim, mount: {position: [0, 0, 0.03]}}
second_hand: {model: suction-30, driver: sim, mount: {position: [0.04, 0, 0.015], rpy: [0, 1.5708, 0]}}
cameras:
  overhead:
    driver: sim
    pose: {position: [0.76, 0, 0.8], rpy: [-2.83, 0, 1.5708]}
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.8]}
pick_area: {min: [0.18, -0.37, -0.03], max: [0.82, 0.37, 0.4]}
fixtures:
  bin: {kind: bin, position: [0.12, 0.56, 0], size: [0.42, 0.34, 0.14]}
  second_bin: {kind: bin, position: [0.12, -0.56, 0], size: [0.42, 0.34, 0.14]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}
scene: {centre: [0.5, 0], count: [5, 7], include: [mug]}
