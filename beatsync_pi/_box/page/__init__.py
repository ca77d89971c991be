"""The web page: a process of its own, which works the box through the panel's socket."""
