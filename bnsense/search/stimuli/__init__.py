"""Choose the inputs together with the sensors."""
