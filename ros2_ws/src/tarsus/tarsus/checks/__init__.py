"""What `tarsus check` works out, prints and saves."""
