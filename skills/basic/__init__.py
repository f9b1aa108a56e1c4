"""Skills that need no device: values, waiting, the log and the operator."""
