"""How results are shown: the `report`, what each of the `kinds` of table gives it, and `figures`."""
