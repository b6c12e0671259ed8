"""``beremin convert``: from a Code_Aster command file to one of ours. Nothing in it is run."""
