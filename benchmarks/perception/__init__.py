"""The protocols that judge perception."""
