"""Recognise a member of a class, by deforming the class's source object onto what was seen."""
