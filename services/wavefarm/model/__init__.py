"""Frozen values shared by every part of wavefarm. No I/O."""
