"""What the policies that keep moving share: `tour`, and `follow` while it has no targets."""
