"""`meanfield`: cameras exchange probability distributions over their actions until they agree, and then move once."""
