"""How a free-running camera finds its candidates."""
