"""From a layout to its power and gradient, and the service that offers this."""
