"""What the queues with one switched server share."""
