"""The plots. `beremin.kinds` says which one suits a table."""
