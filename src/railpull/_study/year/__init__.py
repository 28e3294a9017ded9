"""A year in the yard: each day an order is pulled and a train is parked, under each policy."""
