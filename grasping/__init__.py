"""What all planners share: the grasp, collision, contacts, quality, refinement, suppression, diagnosis."""
