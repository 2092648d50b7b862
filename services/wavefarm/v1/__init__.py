"""Generated stubs of the gRPC and NATS contract."""
