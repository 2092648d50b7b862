"""The evaluator service: its RPCs and its work over NATS."""
