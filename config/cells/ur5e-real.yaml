# A real UR5e with a Robotiq hand and a RealSense: a file to copy and fill in. See docs/first-day.md.
# Everything marked FILL IN has no default. Everything marked MEASURE is an example, and not your cell.
# Metres and radians, in the frame that the pendant calls Base.
version: 1
name: ur5e-real

arm:
  model: ur5e # or the path of an arm file of your own
  calibration: # MEASURE: the file that ur_calibration writes for this robot; see docs/hardware.md
  driver:
    name: ur
    host: # FILL IN: the controller's address, from Settings > System > Network on the pendant

hand:
  model: robotiq-2f85 # or robotiq-2f140, barrett, or the path of a hand file
  # MEASURE: the back of the hand, with its coupling, in the flange's frame. The hand closes along its own y.
  # This is how a Robotiq usually sits on a UR, closing along the flange's x. `grasptree doctor` checks the turn.
  mount: {position: [0, 0, 0], rpy: [0, 0, -1.5708]}
  driver:
    name: robotiq # or barrett
    port: # FILL IN: its serial line; `python -m serial.tools.list_ports` lists them
    # For a Robotiq that is wired to the UR controller, write `host:` and the arm's address instead.

cameras:
  overhead:
    driver:
      name: realsense # with `serial: "..."` if several are plugged in
      # For any other sensor: `name: folder`, the `path:` that it writes to, and its `intrinsics:` file.
    mount: fixed # or wrist
    # MEASURE roughly, to 10 cm and 10°; `grasptree calibrate` then writes the true pose here.
    # It is the optical frame (x right, y down, z forward), in the flange's frame for a wrist camera.
    pose: {position: [0.76, 0, 0.8], rpy: [-2.83, 0, 1.5708]}

table_height: 0 # MEASURE
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.7]} # MEASURE: the finger tips stay inside this box
pick_area: {min: [0.18, -0.37, -0.03], max: [0.82, 0.37, 0.4]} # MEASURE: where objects are looked for

# MEASURE: all that the arm could hit and the camera does not see, such as the camera's own stand.
# A position is the middle of the underside. `kind: box` is solid.
fixtures:
  bin: {kind: bin, position: [0.12, 0.56, 0], size: [0.42, 0.34, 0.14]}

poses:
  # MEASURE: jog the arm to where it hides nothing of the pick area; `grasptree doctor` prints its joints.
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}

limits:
  speed: 0.25 # of the arm's own limits; raise it once you have watched whole runs
  contact_force: 30 # N that end an approach
