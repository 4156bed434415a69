"""A simulated shop: processes, their instruments, and the stations that gauge them."""
