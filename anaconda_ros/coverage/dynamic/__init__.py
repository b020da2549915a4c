"""The same f, with weights that change with time: how long ground has gone unseen, or how likely it is occupied."""
