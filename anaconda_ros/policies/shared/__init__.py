"""Code that several policies use. No policy imports another, so what they share lives here."""
