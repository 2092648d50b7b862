"""The hydrodynamics service: its RPCs and its work over NATS."""
