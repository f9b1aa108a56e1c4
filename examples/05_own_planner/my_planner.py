"""A planner is one class with a name. `--skills my_planner.py` gives it to `run`, `plan` and `bench`:

grasptree bench packed --skills my_planner.py --planner from_above
"""

import numpy as np

from grasptree import Clearance, Grasp, Planner, Proposal, Query, frame_along, pose

MARGIN = 0.01  # m between each finger and the object


class FromAbove(Planner):
    """Come straight down on the middle of each object, and close where it is narrowest."""

    name = "from_above"

    def plan(self, query: Query) -> Proposal:
        scene, hand = query.scene, query.hand
        level = frame_along(scene.up)[:, :2]  # two axes along the table
        candidates = []
        for item in scene.objects:
            top = (item.points @ scene.up).max()
            depth = min(0.02, scene.height(item) - 0.005)
            for turn in np.linspace(0, np.pi, 36, endpoint=False):
                closing = level @ [np.cos(turn), np.sin(turn)]
                off_middle = np.abs((item.points - item.centre) @ np.cross(closing, scene.up))
                across = item.points[off_middle < hand.finger[0] / 2] @ closing  # what the fingers meet
                if len(across) == 0 or np.ptp(across) > hand.opening:
                    continue
                width = min(np.ptp(across) + 2 * MARGIN, hand.opening)
                # The grasp frame: midway between the finger tips, +z approaches, +y closes.
                tips = item.centre + (top - depth - item.centre @ scene.up) * scene.up
                tips += ((across.min() + across.max()) / 2 - tips @ closing) * closing
                T_world_grasp = pose(frame_along(-scene.up, closing), tips)
                score = 1 - np.ptp(across) / hand.opening
                candidates.append(Grasp(T_world_grasp, width, score, self.name, item.id))
        # Drop those that hit the table or an object, or reach into space that no camera saw.
        free, rejected = Clearance(scene, hand, graze=True).sift(candidates)
        if not free:
            return Proposal(reason="no object can be gripped from straight above", rejected=rejected)
        return Proposal(tuple(sorted(free, key=lambda grasp: -grasp.score)), rejected=rejected)
