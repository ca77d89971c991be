"""Where the drumming comes from. Each input is a `Source`."""
