"""The protocols that repeat an experiment from a method's paper."""
