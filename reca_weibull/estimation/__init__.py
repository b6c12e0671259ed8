"""The estimators of m and σu, and the search for an m on which σW depends."""
