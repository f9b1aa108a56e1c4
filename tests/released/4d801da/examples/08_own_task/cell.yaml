# The simulated UR5e, with a bottle standing on its table, to try the task on.
name: bottles
arm: {model: ur5e, driver: sim}
hand: {model: parallel-80, driver: sim}
cameras:
  aslant:
    driver: sim
    pose: {position: [0.15, -0.4, 0.6], rpy: [-2.36, 0, -0.78]}
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.7]}
pick_area: {min: [0.3, -0.25, -0.03], max: [0.8, 0.25, 0.4]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}
scene: {count: [1, 1], families: [bottle], layout: packed, centre: [0.55, 0]}
