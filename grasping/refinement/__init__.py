"""Local corrections to a method's grasps: centring, opening and depth. `Query.refine` switches them off."""
