"""From a hull to its transfer matrices, and the service that offers this."""
