# The BarrettHand BH8-280. Its links are in robots/hands/barrett_kinematics.py; `finger` is the jaw that a planner for
# parallel hands sees in their place: two fingers side by side, opposed by the third.
name: barrett
kind: barrett
opening: 0.16
force: 20
speed: 0.35
finger: [0.068, 0.022, 0.105]
palm: [0.09, 0.125, 0.08]
mass: 1.2
