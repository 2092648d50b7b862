"""NATS, gRPC serving, metrics, settings, and the mapping between messages and values."""
