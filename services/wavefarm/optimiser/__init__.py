"""The search for the best layout, and the service that offers this."""
