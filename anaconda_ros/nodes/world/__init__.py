"""The `world` executable, which watches and scores."""
