"""Branch and bound over allocations. More spares never make a system less reliable; every bound rests on that."""
