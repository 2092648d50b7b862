"""The services on this machine, as child processes of the caller."""
