"""To and from our messages. What comes from a peer is input, and is checked."""
