"""What skills are made of: `Skill`, its ports, and the context that a run's nodes share."""
