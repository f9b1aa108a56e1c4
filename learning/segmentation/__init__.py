"""Train the model that merges regions into objects, on generated scenes alone."""
