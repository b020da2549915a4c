"""`steady`, our policy for real motors."""
