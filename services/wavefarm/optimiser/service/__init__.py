"""The optimiser service: its RPCs and its work over NATS."""
