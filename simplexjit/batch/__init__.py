"""Many LPs: stacked arrays in a compiled loop, or unlike problems on an executor."""
