"""The reference kernel and the DMI model. They know nothing of scenarios or faults."""
