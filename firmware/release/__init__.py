"""Installs, tries and switches releases on the box. It needs only the standard library."""
