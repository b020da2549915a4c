"""The orders that an operator gives to one camera. They are kept in its state file, and outlast a restart."""
