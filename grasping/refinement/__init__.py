"""Local corrections to a method's grasps: centring, opening and depth. `Query.refine` switches them off.

A hand can be centred on different things, and a method takes the one that it has at hand:

- `opening.centre_in_gaps`: on the gaps between obstacles. It chooses the opening too.
- `roll.roll_free`: on the most room, for an opening that is fixed.
- `centring.centre_on_object`: on the object's own points, whatever is around it.
"""
