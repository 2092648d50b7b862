"""Cheap estimates of the power and its gradient, which steer a search and are never reported."""
